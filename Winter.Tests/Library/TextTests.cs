using System.Globalization;
using Winter.Tests.Binding;

namespace Winter.Tests.Library;

public sealed class TextTests
{
    private const string Imports = "import \"std/text\" import \"std/maps\"\n";

    [Fact]
    public void NumbersAreWrittenAsDotNetRoundsThemAndReadBack()
    {
        var program = WinterProgram.Compile(
            Imports + """
            def write(double x) : toString(x)
            def fixed(double x, int places) : toString(x, places)
            def read(string s) : parseDouble(s)
            """);
        var write = program.GetFunction<Func<double, string>>("write");
        var writeFixed = program.GetFunction<Func<double, int, string>>("fixed");
        var read = program.GetFunction<Func<string, double?>>("read");
        var random = new Random(1);
        for (int i = 0; i < 5000; i++)
        {
            double any = BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue));
            Assert.Equal(any, double.Parse(write(any), CultureInfo.InvariantCulture));
            Assert.Equal(any, read(any.ToString("R", CultureInfo.InvariantCulture)));

            var (money, places) = (random.Next(1, 1_000_000) / 1000m, random.Next(5));
            decimal rounded = Math.Round(money, places, MidpointRounding.AwayFromZero);
            double nearest = (int)(money * 1000) / 1000.0;
            Assert.Equal(rounded.ToString($"F{places}", CultureInfo.InvariantCulture), writeFixed(nearest, places));
        }
    }

    [Fact]
    public void TheCultureChangesNothing()
    {
        var before = CultureInfo.CurrentCulture;
        var strange = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (strange.NumberFormat.NumberDecimalSeparator, strange.NumberFormat.NegativeSign) = (",", "~");
        CultureInfo.CurrentCulture = strange;
        try
        {
            var program = WinterProgram.Compile(Imports + """def f(string s) : $"{parseDouble(s).orElse(0) / 2}" """);

            Assert.Equal("-1.25e-9", program.GetFunction<Func<string, string>>("f")("-2.5e-9"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("padStart(\"a\", n)", FaultKind.AllocationLimit)]
    [InlineData("toString(1.5, n)", FaultKind.AllocationLimit)]
    [InlineData("let s = repeat(\"a\", n / 2000) in toString(indexOf(s + s, s + \"b\"))", FaultKind.StepLimit)]
    [InlineData("toString(distinct(map(\\(i) -> Some(i), 0..n / 2000)).count)", FaultKind.StepLimit)]
    [InlineData("toString(least(0..-n))", FaultKind.EmptyCollection)]
    public void AFaultIsShownAtTheCall(string body, FaultKind kind)
    {
        var options = new WinterOptions { MaxSteps = 2_000_000, MaxAllocatedBytes = 1 << 20 };
        var run = WinterProgram.Compile($"{Imports}def f(int n) : {body}", options).GetFunction<Func<int, string>>("f");

        var fault = Assert.Throws<WinterRuntimeException>(() => run(10_000_000));

        Assert.Equal((kind, "<source>", 2), (fault.Kind, fault.Location.File, fault.Location.Line));
    }

    [Fact]
    public void SortingAllocatesAFewCopies()
    {
        const int Count = 50_000;
        var options = new WinterOptions { MaxAllocatedBytes = 6 * Count * sizeof(int) };
        var program = WinterProgram.Compile(Imports + "def f(varray<int> xs) : sort(xs)", options);
        var random = new Random(1);
        int[] numbers = [.. Enumerable.Range(0, Count).Select(_ => random.Next(1000))];

        Assert.Equal(numbers.Order(), program.GetFunction<Func<int[], int[]>>("f")(numbers));
    }

    [Theory]
    [InlineData("def f(int x) : $\"a «{»x\"\ndef g() : 1", "W2151")]
    [InlineData("def f(int x) : $\"a «}» b\"", "W2151")]
    [InlineData("def f(int x) : $«\"a {x}»\ndef g() : 1", "W1003")]
    [InlineData("def f(int x) : $\"{«(x, x)»}\"", "W2150")]
    public void AnInterpolatedStringsErrorIsLocatedWithinIt(string marked, string code) =>
        Assert.Equal(code, Bound.Marked(marked).Code);

    [Theory]
    [InlineData("$\"{}\"")]
    [InlineData("$\"{1 +}\"")]
    [InlineData("$\"{1 2}\"")]
    [InlineData("$\"{1:F2}\"")]
    [InlineData("$\"{/*}\"")]
    [InlineData("$\"{")]
    [InlineData("match \"a\" { $\"a\" => 1, else => 2 }")]
    public void ABrokenInterpolatedStringIsRefused(string body) =>
        Assert.False(WinterProgram.TryCompile($"def f() : {body}", null, out _, out _));

    [Fact]
    public void InterpolatedStringsNestOnlySoDeep()
    {
        string nested =
            string.Concat(Enumerable.Repeat("$\"{", 5000)) + 1 + string.Concat(Enumerable.Repeat("}\"", 5000));

        Assert.False(WinterProgram.TryCompile($"def f() : {nested}", null, out _, out var diagnostics));
        Assert.Equal("W1202", diagnostics[0].Code);
    }
}
