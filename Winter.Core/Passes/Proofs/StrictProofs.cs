using Winter.Diagnostics;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// What strict mode asks of freshly lowered code: no recursion, and a proof for every index and divisor. Each
/// definition is judged on its own, with its lambdas where they are written. It may rely on what small library
/// functions such as <c>clamp</c> do, and on the value of a call with constant arguments, but on nothing else outside
/// itself.
/// </summary>
internal static class StrictProofs
{
    public static void Check(IEnumerable<IrFunction> roots, DiagnosticBag diagnostics)
    {
        var judged = new HashSet<IrFunction>();

        // A generic function, or the body of an unrolled loop, is lowered more than once.
        var reported = new HashSet<(TextSpan, FaultKind)>();
        var unjudged = roots.Where(root => !judged.Contains(root));
        foreach (var component in unjudged.SelectMany(root => CallGraph.Components(root, judged.Contains)))
        {
            judged.UnionWith(component);
            var definitions = component.Where(function => Provenance.Of(function) == Provenance.Definition).ToHashSet();
            if (RecursiveUse(component, definitions) is { } use && reported.Add((use.Span, FaultKind.StackOverflow)))
            {
                diagnostics.Recursion(use.Span, use.Callee.Name);
            }

            foreach (var definition in component.Where(definitions.Contains))
            {
                ProveChecks(definition, reported, diagnostics);
            }
        }
    }

    private static Instruction? RecursiveUse(List<IrFunction> component, HashSet<IrFunction> definitions) => component
        .SelectMany(function => function.Body.Descendants())
        .FirstOrDefault(instruction => instruction.Detail is IrFunction callee && definitions.Contains(callee));

    private static void ProveChecks(
        IrFunction definition, HashSet<(TextSpan, FaultKind)> reported, DiagnosticBag diagnostics)
    {
        if (!definition.Body.Contains(Op.Check, Op.Closure))
        {
            return;
        }

        var whole = new Gathering(definition, new SimplifyingBuilder(), libraryDepth: 0).Run();
        var ranges = RangeAnalysis.Thorough(whole);
        foreach (var check in whole.Body.Descendants().Where(i => i.Op == Op.Check && ranges.DecisionAt(i) != true))
        {
            if (check.Fault == FaultKind.IndexOutOfRange && reported.Add((check.Span, check.Fault)))
            {
                diagnostics.UnprovenIndex(
                    check.Span, ranges.RangeAt(check).Low < 0, (check.Operands[2] as Constant)?.Datum.AsInt64);
            }
            else if (check.Fault == FaultKind.DivisionByZero && reported.Add((check.Span, check.Fault)))
            {
                diagnostics.UnprovenDivisor(check.Span);
            }
        }
    }

    /// <summary>
    /// Gathers into one function all that the proofs of a definition may see. The result is never run.
    /// </summary>
    private sealed class Gathering(IrFunction source, IrBuilder builder, int libraryDepth) : Rewriter(source, builder)
    {
        private const int MaxLibrarySize = 40;
        private const int MaxLibraryDepth = 3;
        private const int FoldingBudget = 20_000;

        protected override Value[] Rewrite(Instruction instruction)
        {
            switch (instruction.Op)
            {
                case Op.Step:
                case Op.Check when libraryDepth > 0:
                    return [];
                case Op.Closure when Provenance.Of(instruction.Callee) == Provenance.Lambda:
                    AddLambda(instruction.Callee, Map(instruction.Operands));
                    break;
                case Op.Call when LookInto(instruction.Callee, Map(instruction.Operands)) is { } results:
                    return results;
            }

            return base.Rewrite(instruction);
        }

        // The lambda may never be called, so what its checks establish must stay in a branch.
        private void AddLambda(IrFunction lambda, Value[] captures)
        {
            IrType[] types = [IrType.Bool, .. lambda.ParameterTypes.AsSpan(captures.Length)];
            var unknowns = Builder.Add(Op.CallClosure, [Constant.Zero(IrType.Object)], types);
            Builder.If(
                unknowns[0],
                () => new Gathering(lambda, Builder, 0).Inline([.. captures, .. unknowns.AsSpan(1)])[..0],
                () => []);
        }

        private Value[]? LookInto(IrFunction callee, Value[] arguments)
        {
            if (Array.Exists(callee.ResultTypes, type => type.IsInteger) && !callee.ResultTypes.Contains(IrType.Object)
                && Array.TrueForAll(arguments, argument => argument is Constant)
                && Interpreter.TryEvaluate(
                    callee, [.. arguments.Select(a => ((Constant)a).Datum)], FoldingBudget, out var results))
            {
                return [.. callee.ResultTypes.Zip(results, (type, datum) => new Constant(type, datum))];
            }

            return Provenance.Of(callee) == Provenance.Trusted && callee.Body.Size <= MaxLibrarySize
                && libraryDepth < MaxLibraryDepth
                && !callee.Body.Contains(Op.Loop)
                ? new Gathering(callee, Builder, libraryDepth + 1).Inline(arguments)
                : null;
        }
    }
}
