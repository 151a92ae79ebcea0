using Winter.Binding;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>A random program, which must compile and give the same bits everywhere.</summary>
internal sealed class WellTyped(long seed) : Specimen
{
    /// <summary>Going through the public API as well doubles the time, so only some seeds do.</summary>
    private const int HostCheckInterval = 8;

    private const int FusingInterval = 3;

    private readonly RandomProgram program = new ProgramGenerator(new GeneratorOptions()).Generate(seed);

    public override Phrase Source => program.Source;

    public static WinterOptions OptionsFor(long seed) => new() { FuseMultiplyAdd = seed % FusingInterval == 0 };

    protected override Verdict Test(string text)
    {
        var source = new WinterSource("random.win", text);
        var options = OptionsFor(seed);
        var compilation = Compilation.Create([source.Source], options.ToCompilationOptions());
        var host = seed % HostCheckInterval == 0 ? new HostCheck(source, program.Entry, options) : null;
        return compilation.Diagnostics.FirstOrDefault(found => found.Severity == DiagnosticSeverity.Error) is { } error
            ? Verdict.Failed(new Finding($"refused with {error.Code}", error.ToString()))
            : Comparison.Run(compilation.FunctionsNamed(program.Entry).Single(), new Dice(Dice.StreamOf(~seed)), host);
    }
}
