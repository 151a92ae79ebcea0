namespace Winter.Tests.Testing;

/// <summary>The runner must fail what is wrong as surely as it passes what is right.</summary>
public sealed class TestLineTests
{
    private const string Definitions = """
        data Option<T> = Some(T value) | None
        def halve(int n) : toFloat(n) / 2
        def divide(int a, int b) : a / b
        def greet(string name, int n) : n > 0 ? concatStrings("hi ", name) : "=>"
        def find(int n) Option<int> : n > 0 ? Some(n) : None
        def negate(double x) : -x
        def adder(int n) : \(int x) -> x + n
        """;

    [Theory]
    [InlineData("halve(5) => 2.5f")]
    [InlineData("halve(5) => 2.5f   # a comment")]
    [InlineData("halve(5) ~> 2.5000005")]
    [InlineData("greet(\"=> '\", 1) => \"hi => '\"")]
    [InlineData("greet(\"\", 0) => \"=>\"")]
    [InlineData("match find(1) { Some(n) => n, None => 0 } => 1")]
    [InlineData("find(0) => None")]
    [InlineData("negate(doubleNaN()) => doubleNaN()")]
    [InlineData("adder(1)(2) => 3")]
    [InlineData("divide(7, 0) => runtime error")]
    [InlineData("divide(7, 0) => runtime error: division by zero")]
    public void PassesOnEveryBackEnd(string line)
    {
        var result = Run(line);

        Assert.Empty(result.Failures);
        Assert.Equal(["interpreter", "scalar", "simd"], result.BackEnds);
    }

    [Theory]
    [InlineData("nothing(1) => compile error")]
    [InlineData("nothing(1) => compile error: nothing")]
    [InlineData("(\"open => compile error")]
    public void PassesWithoutRunning(string line) => Assert.True(Run(line) is { Passed: true, BackEnds: [] });

    [Theory]
    [InlineData("halve(5) => 2.0f", "simd: expected 2.0f, but got 2.5f")]
    [InlineData("halve(5) => 2.5", "(the type is float, not double)")]
    [InlineData("halve(5) ~> 2.50001", "expected about 2.50001")]
    [InlineData("negate(0.0) => 0.0", "but got -0.0")]
    [InlineData("greet(\"a\", 1) => \"hi b\"", "simd: expected \"hi b\", but got \"hi a\"")]
    [InlineData("find(1) => None", "but got Some(1)")]
    [InlineData("adder(1) => adder(2)", "functions cannot be compared")]
    [InlineData("halve(5) => compile error", "but it compiles")]
    [InlineData("halve(5) => runtime error", "expected a runtime error, but got 2.5f")]
    [InlineData("divide(1, 0) => 1", "division by zero")]
    [InlineData("divide(1, 0) => runtime error: index", "expected a runtime error with 'index'")]
    [InlineData("nothing(1) => compile error: something else", "tests.win:2:9: error")]
    [InlineData("nothing(1) => runtime error", "tests.win:2:9: error")]
    [InlineData("halve(5) => nothing", "tests.win:2:21: error")]
    [InlineData("halve(5) = 2.5f", "W4007")]
    public void Fails(string line, string reason) =>
        Assert.Contains(Run(line).Failures, failure => failure.Contains(reason));

    [Fact]
    public void OptionsApplyToTheFile()
    {
        Assert.True(Run("(toReal(1), 1.5) => (1.0f, 1.5f)", "# options: --real float --literals=float").Passed);
        Assert.Throws<WinterCompileException>(() => Run("1 => 1", "# options: --strict"));
        Assert.Contains(
            "'--real single' is not an option",
            Assert.Throws<WinterCompileException>(() => Run("1 => 1", "# options: --real single")).Message);
    }

    [Fact]
    public void LiteralArgumentsArriveAtRunTimeInEveryLane()
    {
        int calls = 0;
        var host = new WinterHost().WithFunction("seen", (int x) => x + (0 * ++calls), isPure: true);
        var test = WinterTest.FindAll(
            new WinterSource("", "def f(int x) : seen(x)\r#test: f(1) => 1"), new WinterOptions { Host = host })
            .Single();

        Assert.True(test.Run().Passed);
        Assert.True(calls >= 2 + 3, $"The interpreter, the scalar code and three lanes made only {calls} calls.");
    }

    private static WinterTestResult Run(string line, string first = "") =>
        WinterTest.FindAll(new WinterSource("tests.win", $"{first}\n# test: {line}\n{Definitions}")).Single().Run();
}
