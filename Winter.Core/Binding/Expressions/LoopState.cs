using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>A loop bound with one type of state, and a type that would have suited its body better.</summary>
internal readonly record struct LoopAttempt(BoundExpression Loop, TypeSymbol? Wish);

/// <summary>
/// Finds the type of a loop's state when it starts from literals. In <c>loop s = 0 for x in floats : s + x</c> only the
/// body shows that the 0 is a float, so the body is bound with the literal's own type, and again if it asks for
/// another.
/// </summary>
internal static class LoopState
{
    /// <summary>
    /// Each loop on trial multiplies the work of those inside it, so deeper ones keep their literals' types.
    /// </summary>
    private const int MaxTrialDepth = 5;

    /// <summary>One variable's new type can show that of a second, which takes one more round.</summary>
    private const int MaxRetries = 2;

    public static Operand Bind(Operand initial, TextSpan span, Func<TypeSymbol, LoopAttempt> bind)
    {
        var scope = initial.Scope;
        if ((initial.Type is not null && !initial.IsFlexible) || scope.Context.TrialDepth >= MaxTrialDepth)
        {
            return scope.Typed(bind(initial.Settled().Type!).Loop);
        }

        int depth = scope.Context.TrialDepth + 1;
        scope.Context.Wishes ??= [];
        var natural = (initial.Type ?? Discover(initial, OnTrial)) is { } own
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

    /// <summary>Notes that an operand, if it is a local, would have been better with another numeric type.</summary>
    public static void NoteWish(Operand operand, TypeSymbol? type)
    {
        if (operand is TypedOperand { Expression: BoundLocal read } && type.Scalar().IsNumber())
        {
            operand.Scope.Context.Wishes?.TryAdd(
                read.Local, read.Type is SequenceType shape ? shape.Of(type.Scalar()!) : type!);
        }
    }

    /// <summary>Beside a float that is no literal, a double that came from one would rather be a float too.</summary>
    public static void NoteNeighbours(Operand left, Operand right)
    {
        if (left.Type != right.Type && left.Type.IsFloating() && right.Type.IsFloating())
        {
            NoteWish(left, right.IsFlexible ? null : right.Type);
            NoteWish(right, left.IsFlexible ? null : left.Type);
        }
    }

    public static bool CanStartAs(Operand initial, TypeSymbol? type) =>
        type is { IsError: false } && initial.Cost(type) < ConversionCost.Widening;

    /// <summary>The type that the body gives to a state that starts with none, as <c>None</c> does.</summary>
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
        for (int round = 0; round < MaxRetries; round++)
        {
            if (last.Result.Wish is not { } wish || wish == type || !CanStartAs(initial, wish))
            {
                break;
            }

            type = wish;
            last = scope.Try(() => bind(wish));
            best = last.Findings.HasErrors ? best : last;
        }

        return scope.Keep(best).Loop;
    }
}
