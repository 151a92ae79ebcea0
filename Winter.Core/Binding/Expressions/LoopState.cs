using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>A loop bound with one type of state, and a type that would have suited its body better.</summary>
internal readonly record struct LoopAttempt(BoundExpression Loop, TypeSymbol? Wish);

/// <summary>
/// Finds the type of a loop's state when it starts from literals. In <c>loop s = 0 for x in floats : s + x</c> only the
/// body shows that the 0 is a float, so the body is bound with the literal's own type, and again if it asks for
/// another. A state that starts as <c>None</c> has its holes filled in the same way.
/// </summary>
internal static class LoopState
{
    /// <summary>One variable's new type can show that of a second, which takes one more round.</summary>
    private const int MaxRetries = 2;

    public static Operand Bind(Operand initial, TextSpan span, Func<TypeSymbol, LoopAttempt> bind)
    {
        var scope = initial.Scope;
        if (initial is { Type.HasHoles: false, IsFlexible: false } || scope.Context.TrialDepth >= Context.MaxTrialDepth)
        {
            return scope.Typed(bind(initial.Settled().Type!).Loop);
        }

        int depth = scope.Context.TrialDepth + 1;
        scope.Context.Wishes ??= new();
        var natural = StartingType(initial, OnTrial) is { } own
            ? scope.Typed(Settle(initial, own, scope, OnTrial))
            : new UntypedOperand(scope, span, "a loop", () => scope.Report.CannotInferState(initial.Span));
        return natural.IsError
            ? natural
            : new RebindableOperand(scope, natural, type => CanStartAs(initial, type) ? OnTrial(type).Loop : null)
            {
                IsFlexible = true,
                MayBecomeFloat = () => !DividesIntegers(natural.Natural()),
            };

        LoopAttempt OnTrial(TypeSymbol type)
        {
            int outer = scope.Context.TrialDepth;
            scope.Context.TrialDepth = Math.Max(depth, outer + 1);
            var attempt = bind(type);
            scope.Context.TrialDepth = outer;
            return attempt;
        }
    }

    public static bool CanStartAs(Operand initial, TypeSymbol? type) =>
        type is { IsError: false } && initial.Cost(type) < ConversionCost.Widening;

    private static TypeSymbol? StartingType(Operand initial, Func<TypeSymbol, LoopAttempt> bind) =>
        initial.Type
        ?? (Holes.OwnType(initial) is { HasHoles: true, IsError: false } own ? own : Discover(initial, bind));

    /// <summary>The type that the body gives to a state that starts with none, such as a lambda.</summary>
    private static TypeSymbol? Discover(Operand initial, Func<TypeSymbol, LoopAttempt> bind)
    {
        var (scope, sketch) = (initial.Scope, StandInType.For(initial));
        scope.Try(() =>
        {
            scope.Context.Findings.WantTypesOnly();
            return bind(sketch);
        });
        return StandInType.Resolve(sketch) is { IsOpen: false } type && CanStartAs(initial, type) ? type : null;
    }

    private static bool DividesIntegers(BoundExpression loop)
    {
        var rest = new Stack<BoundExpression>([loop]);
        while (rest.TryPop(out var node))
        {
            if (node is BoundIntrinsic { Intrinsic: Intrinsic.Divide } && node.Type.IsInteger())
            {
                return true;
            }

            node.Children.ToList().ForEach(rest.Push);
        }

        return false;
    }

    private static BoundExpression Settle(
        Operand initial, TypeSymbol type, Scope scope, Func<TypeSymbol, LoopAttempt> bind)
    {
        var best = scope.Try(() => bind(type));
        var last = best;
        int rounds = type.HasHoles ? Holes.MaxRounds : MaxRetries;
        for (int round = 0; round < rounds && last.Result.Wish is { } wished; round++)
        {
            var wish = Holes.Fill(wished, type, scope);
            if (wish == type || !CanStartAs(initial, wish))
            {
                break;
            }

            last = scope.Try(() => bind(wish));
            best = last.Findings.HasErrors && !type.HasHoles ? best : last;
            type = wish;
        }

        return scope.Keep(best).Loop;
    }
}
