using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Traces a double back to the literal, the constant or the integer that brought it into float code.</summary>
internal sealed class DoubleOrigins
{
    private static readonly Origin Unknown = new(Claim.Unknown, null);
    private static readonly Origin Meant = new(Claim.Meant, null);

    private readonly Dictionary<BoundExpression, Origin> origins = [];

    /// <summary>Of the origins of the operands of an expression, the one with the strongest claim is its own.</summary>
    private enum Claim
    {
        None,

        /// <summary>A literal that has the type of what is beside it, unless nothing else has a claim.</summary>
        Adapts,

        /// <summary>A variable that is given its value somewhere further out.</summary>
        Unknown,

        Decides,

        /// <summary>The program asks for a double, by a type, a suffix or a conversion.</summary>
        Meant,
    }

    /// <summary>Adds its cause to the last error, if floats in place of doubles would mend that.</summary>
    /// <param name="operands">What the error is about.</param>
    /// <param name="areSound">Whether there would be no error with other operands.</param>
    public static void Explain(Operand[] operands, Func<Operand[], bool> areSound)
    {
        if (!Array.Exists(operands, HasDoubles))
        {
            return;
        }

        var scope = operands[0].Scope;
        if (scope.Try(() => areSound(Array.ConvertAll(operands, AsFloats))).Result)
        {
            scope.Context.Findings.MixesWidths = true;
            var values = operands.Where(HasDoubles).Select(operand => scope.Try(operand.Natural).Result);
            if (scope.Session.DoubleOrigins.CauseOf(values) is { } cause)
            {
                scope.Report.AmendLast(cause.Explain);
            }
        }

        static bool HasDoubles(Operand operand) => operand.Type.IsSpelledWith(PrimitiveType.Double);

        static Operand AsFloats(Operand operand) => HasDoubles(operand)
            ? operand.Scope.Typed(
                new BoundLocal(new("", operand.Scope.Session.Types.Narrowed(operand.Type!, operand.Scope))))
            : operand;
    }

    /// <summary>Warns if a float has been widened, to be compared with a number that no float is equal to.</summary>
    public static void CheckEquality(BoundExpression widened, BoundExpression other, TextSpan span, Scope scope)
    {
        if (widened is BoundIntrinsic { Intrinsic: Intrinsic.Convert, Arguments: [var value] }
            && value.Type == PrimitiveType.Float && value.Span == widened.Span && !scope.Place.Module.IsLibrary
            && scope.Session.DoubleOrigins.Of(other).Cause is { } cause
            && scope.Session.Values.Glance(other) is { Floating: var number }
            && (float)number != number && !double.IsNaN(number))
        {
            scope.Report.NeverEqual(span, cause);
        }
    }

    public DoubleCause? CauseOf(IEnumerable<BoundExpression> values) => Strongest(values).Cause;

    private static Origin Decided(Origin origin) =>
        origin.Claim == Claim.Adapts ? origin with { Claim = Claim.Decides } : origin;

    private static Origin OfLiteral(BoundLiteral literal) => literal.Span.Text switch
    {
        _ when literal.Constant is { } name => new(Claim.Decides, new DoubleCause(literal.Span, false, name)),
        [.., 'd' or 'D'] when literal.Origin is null => Meant,
        [(>= '0' and <= '9') or '.' or '-', ..] and [.., (>= '0' and <= '9') or '.']
            when literal.Origin?.Children is null or [] =>
            new(Claim.Adapts, new DoubleCause(literal.Span, IsLiteral: true)),
        _ => default,
    };

    private Origin Strongest(IEnumerable<BoundExpression?> nodes) =>
        nodes.OfType<BoundExpression>().Select(Of).DefaultIfEmpty().MaxBy(origin => origin.Claim);

    private Origin Of(BoundExpression node)
    {
        if (!node.Type.IsSpelledWith(PrimitiveType.Double))
        {
            return default;
        }

        // A recursive function finds that it has nothing to say of itself.
        if (origins.TryAdd(node, default))
        {
            origins[node] = DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(node, Trace) : Trace(node);
        }

        return origins[node];
    }

    private Origin Trace(BoundExpression node) => node switch
    {
        BoundLiteral literal => OfLiteral(literal),
        BoundConstant read => new(Claim.Decides, new DoubleCause(node.Span, false, read.Constant.Name)),
        BoundLocal { Local.HasWrittenType: true } => Meant,
        BoundLocal { Local.Definition: var value } => value is null ? Unknown : Decided(Of(value)),
        BoundLet let => let.Bindings.Any(binding => binding.Local.Definition is null)
            ? Strongest(node.Children)
            : Of(let.Body),
        BoundMember { Target: BoundConstruct tuple } member => Of(tuple.Members[member.Index]),
        BoundMember member when !member.Target.Type.IsSpelledWith(PrimitiveType.Double) => Meant,
        BoundIntrinsic { Intrinsic: Intrinsic.Convert, Arguments: [var value] } => value.Span != node.Span ? Meant
            : value.Type.IsInteger() ? new(Claim.Decides, new DoubleCause(value.Span, IsLiteral: false))
            : default,
        BoundCall { Function.HasWrittenType: true, Function.IsLibrary: false } => Meant,
        BoundCall { Function: var function } => Inside(function.IsLibrary ? null : function.Body, node.Children),
        BoundLoop loop => Inside(loop.Next, [loop.Initial, loop.Generator?.Source]),
        BoundIterate loop => Inside(loop.Body, [loop.Initial]),
        BoundMap map => Inside(map.Body, map.Generators.Select(generator => generator.Source)),
        BoundMatch match => Inside(match.Arms.Select(arm => arm.Value).MaxBy(arm => Of(arm).Claim), [match.Subject]),
        _ => Strongest(node.Children),
    };

    /// <summary>The origin of code whose variables get their values from some inputs.</summary>
    private Origin Inside(BoundExpression? code, IEnumerable<BoundExpression?> inputs)
    {
        var (own, given) = (code is null ? default : Of(code), Strongest(inputs));
        return given.Claim == Claim.Meant || (own.Claim < Claim.Decides && given.Claim > Claim.None)
            ? (code is null ? given : Decided(given))
            : Decided(own);
    }

    private readonly record struct Origin(Claim Claim, DoubleCause? Cause);
}
