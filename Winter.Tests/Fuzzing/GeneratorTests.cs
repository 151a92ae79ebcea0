using CsCheck;
using Winter.Binding;
using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Tests.Fuzzing.Generation;
using Winter.Text;

namespace Winter.Tests.Fuzzing;

public sealed class GeneratorTests
{
    [Fact]
    public void ASeedAlwaysGivesTheSameProgram()
    {
        var generator = new ProgramGenerator(new GeneratorOptions());

        Assert.Equal(generator.Generate(7).Text, generator.Generate(7).Text);
        Assert.NotEqual(generator.Generate(7).Text, generator.Generate(8).Text);
    }

    [Fact]
    public void ProgramsWithPrefixesShareAFileAndASignature()
    {
        var options = new GeneratorOptions
        {
            Features = Features.FixedSize,
            Parameters = [Number.Int, Number.Float],
            DigestsResults = true,
        };
        RandomProgram[] programs = [.. Enumerable.Range(0, 20).Select(seed =>
            new ProgramGenerator(options with { Prefix = $"n{seed}_" }).Generate(seed))];
        var compilation = Compile(string.Concat(programs.Select(program => program.Text)));

        Assert.All(programs, program =>
        {
            var entry = EntryPoint.For(compilation.FunctionsNamed(program.Entry).Single(), VectorLayout.Split);
            Assert.Equal([IrType.I32, IrType.F32, IrType.U32], [.. entry.ParameterTypes, .. entry.ResultTypes]);
        });
    }

    [Fact]
    public void ProgramsWithoutFaultsNeverFault()
    {
        var generator = new ProgramGenerator(
            new GeneratorOptions { Features = Features.All & ~Features.Faults & ~Features.HugeFunctions });
        var stream = new PCG(1, 1);
        var dice = new Dice(stream);
        Assert.All(dice.Several(100, 100, () => generator.Generate(stream, null, out _)), program =>
        {
            var symbol = Compile(program.Text).FunctionsNamed(program.Entry).Single();
            var entry = EntryPoint.For(symbol, VectorLayout.Split);
            var calls = dice.Several(10, 10, () => Expectation.Of(entry, program.Arguments(dice)));
            Assert.All(calls, call => Assert.True(call.Fault is null || call.IsTooDear, call.Fault?.Message));
        });
    }

    [Fact]
    public void ShrinkingKeepsOnlyWhatFails()
    {
        var program = Enumerable.Range(0, 1000)
            .Select(seed => new ProgramGenerator(new GeneratorOptions()).Generate(seed))
            .First(program => program.Text.Length > 1500 && program.Text.Contains("sqrt("));

        string shrunk =
            new Shrinker(text => text.Contains("sqrt(") && !Create(text).HasErrors).Shrink(program.Source).ToString();

        Assert.Contains("sqrt(", shrunk);
        Assert.InRange(shrunk.Length, 1, program.Text.Length / 4);
    }

    [Fact]
    public void AWrongValueOrFaultIsNoticed()
    {
        var right = Entry("def f(int a, int b) : 100 / a + b");
        var trial = new Trial(right.ParameterTypes, new Dice(Dice.StreamOf(1))) { Metering = Metering.None };
        var budgets = Budgets.Unlimited;
        var (sound, faulting) = (Expectation.Of(right, [new(3), new(0)]), Expectation.Of(right, [new(0), new(0)]));

        Assert.All(Findings(right, sound, 3), Assert.Null);
        Assert.All(Findings(right, faulting, 0), Assert.Null);
        AssertFinds("wrong value", "def f(int a, int b) : 103 / a + b", sound, 3);
        AssertFinds("wrong fault", "def f(int a, int b) : b + 100 / a", faulting, 0);
        AssertFinds("misses a fault", "def f(int a, int b) : a + b", faulting, 0);

        void AssertFinds(string expected, string wrong, Expectation call, int x) =>
            Assert.All(Findings(Entry(wrong), call, x), kind => Assert.EndsWith(expected, kind));

        string?[] Findings(IrFunction entry, Expectation call, int x) =>
        [
            new ScalarCheck(entry, Metering.None).Run(call, budgets)?.Kind,
            KernelCheck.InLanes(entry, trial, budgets).RunRange([call], x, 0, 1)?.Kind,
        ];

        static IrFunction Entry(string text) => EntryPoint.For(Compile(text).Functions.Single(), VectorLayout.Split);
    }

    private static Compilation Create(string text) =>
        Compilation.Create([new SourceText("random.win", text)], CompilationOptions.Default);

    private static Compilation Compile(string text)
    {
        var compilation = Create(text);
        Assert.DoesNotContain(compilation.Diagnostics, diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return compilation;
    }
}
