using System.Text;

namespace Winter.Tests.Cli;

public sealed class RunTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Theory]
    [InlineData("1", "-1+2")]
    [InlineData("-3", "-(1 + 2)")]
    [InlineData("-0.5", "-.5")]
    [InlineData("-2.0", "-sqrt(4.0)")]
    [InlineData("3", "1", "+", "2")]
    [InlineData("2", "let h = 2 in 4", "/h")]
    [InlineData("1", "--", "--abs(1)")]
    [InlineData("[1, 2]a", "[1, 2]a")]
    [InlineData("true", "--strict", "true")]
    [InlineData("0.5f", "1.0 / 2", "--literals", "float")]
    [InlineData("0.5d", "--literals=float", "toReal(1) / 2")]
    [InlineData("1.0f", "toReal(1)", "--real", "float")]
    public void EvalPrintsALiteral(string expected, params string[] arguments) =>
        Assert.Equal(new Outcome(0, expected + "\n", ""), here.Run(["eval", .. arguments]));

    [Fact]
    public void EvalSaysWhereAnImportBelongs() =>
        Assert.Contains("an import belongs in a file", here.Run("eval", "import \"std/numbers\" PI").Error);

    [Fact]
    public void EvalUsesWhatItImports()
    {
        string path = here.Write("é and #.win", "def twice(double x) : 2 * x");

        var outcome = here.Run(
            "eval", "--import", path, "--import", "std/interpolation", "twice(smoothstep(0.0, 4.0, 1.0))");

        Assert.Equal(new Outcome(0, "0.3125\n", ""), outcome);
    }

    [Theory]
    [InlineData("std/nothing")]
    [InlineData("std/numbers\" X = 1 import \"std/numbers")]
    public void EvalRefusesAnImportThatIsNotThere(string path)
    {
        var outcome = here.Run("eval", "1", "--import", path);

        Assert.Equal(1, outcome.Exit);
        Assert.Contains("the standard library has", outcome.Error);
    }

    [Fact]
    public void SharedFlagsMayComeFirst() =>
        Assert.Equal("1.0f", here.Run("--real", "float", "eval", "toReal(1)").Result);

    [Theory]
    [InlineData("def main() : (1, [2f, 3f]v, \"é\")", "(1, [2.0f, 3.0f]v, \"é\")")]
    [InlineData("def main(int a, float b) : (a, b)", "(-4, -2.5f)", "-4", "-2.5")]
    [InlineData("def main(int64 n) : n", "5000000000i64", "5000000000")]
    [InlineData("def main(float x) : x", "0.1f", "0.1")]
    [InlineData("def main(string s, char c) : (s, c)", "(\"1) + (2\", 'x')", "1) + (2", "x")]
    [InlineData("N = \"no\" def main(string s) : s", "\"N\"", "N")]
    [InlineData("def main(string s) : length(s)", "3i64", "\"a\\nb\"")]
    [InlineData("struct P { int x } def main(P p) : P(p.x + 1)", "P(2)", "P(1)")]
    [InlineData("def main(array<float, 2> a) : a", "[1.0f, 2.0f]a", "[1, 2]a")]
    [InlineData("def main(int n) : 1 def main(double x) : 2 def main(string s) : 3", "1", "7")]
    [InlineData("def main(int n) : 1 def main(double x) : 2 def main(string s) : 3", "2", "7.5")]
    [InlineData("def main(int n) : 1 def main(double x) : 2 def main(string s) : 3", "3", "seven")]
    [InlineData("def main(string s) : 1 def main(float x) : 2", "2", "7.5")]
    [InlineData("def main(x) : x + x", "3.0", "1.5")]
    [InlineData("def main(a, float b) : (a, b)", "(1, 2.5f)", "1 # one", "2.5")]
    [InlineData("def main(int n) : 1 def main(x) : x", "\"1) + (2\"", "1) + (2")]
    [InlineData("def other(bool b) : !b", "false", "--entry", "other", "true")]
    [InlineData("namespace a { def f() : 1 }", "1", "--entry", "a::f")]
    [InlineData("# options: --real float\ndef main() : toReal(1)", "1.0f")]
    [InlineData("# options: --real float\ndef main() : toReal(1)", "1.0", "--real", "double")]
    [InlineData("# options: none so far\ndef main() : 1", "1")]
    public void RunPassesEachWordAsItsParameter(string source, string expected, params string[] arguments) =>
        Assert.Equal(new Outcome(0, expected + "\n", ""), here.Run(["run", here.Write("a.win", source), .. arguments]));

    [Theory]
    [InlineData("0 arguments cannot be passed to `main(int n) int`")]
    [InlineData("2 arguments cannot be passed", "1", "2")]
    [InlineData("`1.5` is no value for `int n`", "1.5")]
    [InlineData("`1) + (2` is no value for `int n`", "1) + (2")]
    [InlineData("`3000000000` is no value for `int n`", "3000000000")]
    public void ArgumentsThatDoNotFitAreWrongUsage(string message, params string[] arguments) =>
        here.Run(["run", here.Write("a.win", "def main(int n) : n"), .. arguments]).IsWrongUsage(message);

    [Fact]
    public void AGenericFunctionTellsWrongArgumentsFromItsOwnErrors()
    {
        string path = here.Write("a.win", "def main(x) : x + 1");

        here.Run("run", path, "1", "2").IsWrongUsage("main(int, int)");
        Assert.Matches("^a.win:1:\\d+: error", here.Run("run", path, "true").Error);
    }

    [Theory]
    [InlineData("true || false && false", "W1901")]
    [InlineData("match 1 { _ => true, 1 => false }", "W2901")]
    public void EvalWarns(string expression, string code)
    {
        var outcome = here.Run("eval", expression);

        Assert.Equal("true", outcome.Result);
        Assert.Contains($"warning {code}", outcome.Error);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("check")]
    public void AMisspeltLineOfOptionsIsAnError(string command)
    {
        var outcome = here.Run(command, here.Write("a.win", "# options: --strict --real flaot\ndef main() : 1"));

        Assert.Equal(1, outcome.Exit);
        Assert.StartsWith("a.win:1:21: error", outcome.Error);
    }

    [Fact]
    public void AFaultShowsItsPlace() => Assert.Equal(
        new Outcome(1, "", """
            a.win:2:5: error W9002: integer division by zero
               2 |     7 / n
                 |     ^^^^^

            """),
        here.Run("run", here.Write("a.win", "def main(int n) :\n    7 / n"), "0"));

    [Theory]
    [InlineData("def main() : 1 +", "a.win:1:17: error W1101")]
    [InlineData("def f() : 1", "a.win:1:1: error W6001: there is no function `main`")]
    [InlineData("", "a.win:1:1: error W6001")]
    [InlineData("def f(int n) int : 1 + f(n + 1) def main() : f(0)", "error W9004")]
    [InlineData("import \"absent.win\"", "a.win:1:8: error W2011")]
    public void ABadProgramExitsWithOne(string source, string message)
    {
        var outcome = here.Run("run", here.Write("a.win", source));

        Assert.Equal((1, ""), (outcome.Exit, outcome.Out));
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void AWarningGoesToTheErrorStream()
    {
        var outcome = here.Run("run", here.Write("a.win", "def main() : true || false && false"));

        Assert.Equal("true", outcome.Result);
        Assert.Contains("warning W1901", outcome.Error);
    }

    [Fact]
    public void StrictRefusesWhatItCannotProve()
    {
        string path = here.Write("a.win", "def main(int n) : 8 / n");

        Assert.Equal("4", here.Run("run", path, "2").Result);
        Assert.Contains("error W3", here.Run("run", path, "2", "--strict").Error);
    }

    [Fact]
    public void AnUntrustedFileImportsOnlyTheStandardLibrary()
    {
        here.Write("secret.win", "SECRET = 7");
        string nosy = here.Write("a.win", "import \"secret.win\" def main() : SECRET");
        string modest = here.Write("b.win", "import \"std/numbers\" def main() : PI > 3");

        Assert.Contains("the standard library only", here.Run("run", nosy, "--untrusted").Error);
        Assert.Contains("the standard library only", here.Run("render", nosy, "-o", "a.png", "--untrusted").Error);
        Assert.Equal("true", here.Run("run", modest, "--untrusted").Result);
    }

    [Fact]
    public void TimeCanBeLimited()
    {
        string path = here.Write("a.win", "def main(int n) : loop x = n while x != 0 : x + 2");
        string longer = here.Write("b.win", "def main() : 0" + string.Concat(Enumerable.Repeat(" + 1", 1000)));

        Assert.Contains("error W9007", here.Run("run", path, "1", "--untrusted", "--timeout", "0.02").Error);
        Assert.Equal("0", here.Run("run", path, "0", "--timeout", "inf", "--compile-timeout", "inf").Result);
        Assert.Equal(1, here.Run("run", longer, "--compile-timeout", "1e-6").Exit);
        Assert.Equal(2, here.Run("run", path, "0", "--timeout", "soon").Exit);
    }

    [Fact]
    public void ImportsResolveAgainstTheImporterInAnyEncoding()
    {
        here.Write("lib/b.win", "import \"../c.win\" B = C");
        File.WriteAllText(here["c.win"], "C = \"Ω\"", Encoding.Unicode);
        string path = here.Write("a.win", "import \"lib/b.win\" import \"c.win\" def main() : B");

        Assert.Equal("\"Ω\"", here.Run("run", path).Result);
    }

    [Fact]
    public void EmitShowsTheOptimisedIr()
    {
        string path = here.Write("a.win", "def first(int n) : n * (40 + 2) def second() : 1");

        Assert.Matches("(?s)first.*42.*second", here.Run("emit", path, "--target", "ir").Result);
        Assert.DoesNotContain("second", here.Run("emit", path, "--target", "ir", "--entry", "first").Result);
        Assert.StartsWith("a.win:1:1: error W6004", here.Run("emit", path, "--entry", "third").Error);
    }

    [Theory]
    [InlineData("opencl", "kernel void")]
    [InlineData("ptx", ".entry")]
    public void EmitShowsTheGpuCodeOfEachFunctionThatHasAny(string target, string mark)
    {
        string path = here.Write("a.win", "def greet(string s) : concatStrings(s, s)\ndef twice(int n) : n * 2");

        var outcome = here.Run("emit", path, "--target", target);

        Assert.Equal(1, outcome.Exit);
        Assert.StartsWith("a.win:1:5: error W4006", outcome.Error);
        Assert.StartsWith("// twice(int n) int\n", outcome.Out);
        Assert.Contains(mark, here.Run("emit", path, "--target", target, "--entry", "twice").Result);
    }
}
