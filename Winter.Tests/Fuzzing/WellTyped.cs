using Winter.Binding;
using Winter.Tests.Fuzzing.Generation;
using Winter.Text;

namespace Winter.Tests.Fuzzing;

/// <summary>A random program, which must compile and give the same bits everywhere.</summary>
internal sealed class WellTyped(long seed) : Specimen
{
    private readonly RandomProgram program = new ProgramGenerator(new GeneratorOptions()).Generate(seed);

    public override Phrase Source => program.Source;

    protected override Verdict Test(string text)
    {
        var compilation = Compilation.Create([new SourceText("random.win", text)], CompilationOptions.Default);
        return compilation.Diagnostics.FirstOrDefault(found => found.Severity == DiagnosticSeverity.Error) is { } error
            ? Verdict.Failed(new Finding($"refused with {error.Code}", error.ToString()))
            : Comparison.Run(compilation.FunctionsNamed(program.Entry).Single(), new Dice(Dice.StreamOf(~seed)));
    }
}
