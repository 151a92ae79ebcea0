using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Scalar;
using Winter.Semantics;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>
/// A damaged source. It must give diagnostics that can be shown, or else be a program like any other.
/// </summary>
internal sealed class Mutant : Specimen
{
    public const string Refused = "refused";

    /// <summary>The most functions of one mutant that are compiled and run.</summary>
    private const int MaxFunctions = 3;

    private static readonly WinterOptions Impatient = new() { MaxConstantSteps = 200_000, MaxConstantBytes = 4 << 20 };

    private readonly long seed;
    private readonly WinterOptions options;

    public Mutant(long seed)
    {
        this.seed = seed;
        var dice = new Dice(Dice.StreamOf(seed));
        Source = new Mutator(dice).Mutate(Corpus.Pick(dice));
        options = Impatient with
        {
            RealIsDouble = !dice.OneIn(4),
            FloatLiteralsAreDouble = !dice.OneIn(4),
            Strict = dice.OneIn(6),
        };
    }

    public override Phrase Source { get; }

    protected override Verdict Test(string text)
    {
        WinterProgram.TryCompile([new WinterSource("mutant.win", text)], options, out var program, out var diagnostics);
        if (diagnostics.FirstOrDefault(found => !found.Render().Contains('^')) is { } unplaced)
        {
            return Verdict.Failed(new Finding($"{unplaced.Code} points at nothing", unplaced.Render()));
        }

        if (program is null)
        {
            return new Verdict(Refused);
        }

        var dice = new Dice(Dice.StreamOf(~seed));
        var compilation = program.Scope.Compilation;
        var functions = compilation.Functions.Where(function => function.Body is not null);
        var chosen = compilation.FunctionsNamed("main") is [{ Body: not null } main]
            ? [main]
            : functions.OrderBy(_ => dice.Bits()).Take(MaxFunctions);
        return chosen.Select(function => Run(function, dice)).FirstOrDefault(verdict => verdict.Finding is not null)
            ?? new Verdict(Verdict.Agreed);
    }

    private static Verdict Run(FunctionSymbol function, Dice dice)
    {
        var entry = EntryPoint.For(function, VectorLayout.Registers);
        if (CallGraph.Reachable(entry).Any(callee => callee.Body.Contains(Op.CallHost)))
        {
            return new Verdict("needs a host");
        }

        if (function.Parameters.All(parameter =>
            Number.All.Append(Shape.Bool).Any(shape => shape.Name == parameter.Type.ToString())))
        {
            return Comparison.Run(function, dice);
        }

        new ScalarCompiler().MethodFor(Pipeline.For(Target.Scalar).Run(entry));
        return new Verdict("emitted");
    }
}
