using System.Runtime.CompilerServices;
using Winter.Diagnostics;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// What strict mode asks of freshly lowered code: no recursion, and a proof for every index and divisor. Each
/// definition is judged on its own, with its lambdas where they are written. It may rely on what the small
/// functions that it calls give, as <c>clamp</c> does, and on the value of a call with constant arguments, but on
/// nothing about its callers.
/// </summary>
internal static class StrictProofs
{
    /// <summary>How much of the program's other functions one proof takes in, so that a long one stays quick.</summary>
    private const int MaxOpened = 2_000;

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

        // Opening a call can prove more, but hides that two calls with the same arguments agree. Either proof will do.
        var doubts = Unproven(definition, opened: 0).Select(doubt => doubt.Check.Span).ToHashSet();
        foreach (var (check, ranges) in doubts.Count == 0 ? [] : Unproven(definition, MaxOpened))
        {
            if (!doubts.Contains(check.Span))
            {
                continue;
            }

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

    private static IEnumerable<(Instruction Check, RangeAnalysis Ranges)> Unproven(IrFunction definition, int opened)
    {
        var whole = new Gathering(definition, new SimplifyingBuilder(), new(opened), depth: 0).Run();
        var ranges = RangeAnalysis.Thorough(whole);
        return whole.Body.Descendants()
            .Where(check => check.Op == Op.Check && check.Fault != FaultKind.InvalidSize)
            .Where(check => ranges.DecisionAt(check) != true)
            .Select(check => (check, ranges));
    }

    /// <summary>
    /// Gathers into one function all that the proofs of a definition may see. The result is never run.
    /// </summary>
    private sealed class Gathering(IrFunction source, IrBuilder builder, StrongBox<int> allowance, int depth)
        : Rewriter(source, builder)
    {
        private const int MaxCalleeSize = 40;
        private const int MaxDepth = 3;

        private const int FoldingBudget = 20_000;

        protected override Value[] Rewrite(Instruction instruction)
        {
            switch (instruction.Op)
            {
                case Op.Step:
                case Op.Check when depth > 0:
                    return [];
                case Op.Map:
                    return Expand(instruction);
                case Op.Closure when depth == 0 && Provenance.Of(instruction.Callee) == Provenance.Lambda:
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
            var body = new Gathering(lambda, Builder, allowance, depth: 0);
            Builder.If(
                unknowns[0],
                () => body.Inline([.. captures, .. unknowns.AsSpan(1)])[..0],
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

            int price = Provenance.Of(callee) == Provenance.Trusted ? 0 : callee.Body.Size + 1;
            if (callee.Body.Size > MaxCalleeSize || depth == MaxDepth || callee.Body.HasLoops
                || price > allowance.Value)
            {
                return null;
            }

            allowance.Value -= price;
            return new Gathering(callee, Builder, allowance, depth + 1).Inline(arguments);
        }
    }
}
