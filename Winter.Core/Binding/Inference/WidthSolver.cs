using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Finds which sources of doubles have to do with floats, by unification. It is given a body in which all of them are
/// floats. Each has a variable; values that must have one type share theirs, and a variable notes what it meets.
/// </summary>
internal sealed class WidthSolver
{
    /// <summary>The width of a value that is a float whatever the literals are.</summary>
    private static readonly Width Fixed = new();

    private readonly FloatChoice sources;
    private readonly Scope scope;
    private readonly Dictionary<TextSpan, Width> variables = [];
    private readonly Dictionary<LocalSymbol, Width?> locals = [];
    private readonly Dictionary<FunctionSymbol, bool> takesDoubles = [];

    public WidthSolver(FloatChoice sources, Scope scope, BoundExpression body, bool hasWrittenType)
    {
        (this.sources, this.scope) = (sources, scope);
        Join(Of(body), hasWrittenType ? Fixed : null);
    }

    [Flags]
    private enum Meets
    {
        Float = 1,
        Double = 2,

        /// <summary>A floating-point literal or a constant. Only beside one is an integer rounded.</summary>
        Fraction = 4,
    }

    public FloatChoice MeetingFloats() => Choose(Meets.Float);

    public FloatChoice MeetingNoDouble() => Choose(default);

    private static bool HasFloats(TypeSymbol type) => type.IsSpelledWith(PrimitiveType.Float);

    private static Width? Member(Width? whole, int index) => whole?.Members is { } members ? members[index] : whole;

    /// <summary>One width for all the parts of some values. The variables go first, so that they all meet.</summary>
    private static Width? Together(IEnumerable<Width?> widths) => widths
        .Select(width => width?.Members is { } members ? Together(members) : width)
        .OrderBy(width => width == Fixed)
        .Aggregate((Width?)null, Join);

    private static Width? Join(Width? a, Width? b)
    {
        if (a is null || b is null || a == b)
        {
            return a ?? b;
        }

        if (a.Members is not null || b.Members is not null)
        {
            int count = (a.Members ?? b.Members)!.Length;
            return count != (b.Members ?? a.Members)!.Length
                ? Together([a, b])
                : new Width { Members = [.. Enumerable.Range(0, count).Select(i => Join(Member(a, i), Member(b, i)))] };
        }

        if (a == Fixed || b == Fixed)
        {
            Note(a == Fixed ? b : a, Meets.Float);
            return Fixed;
        }

        var (root, other) = (a.Root(), b.Root());
        (other.Parent, root.Met) = (other == root ? null : root, root.Met | other.Met);
        return root;
    }

    private static void Note(Width? width, Meets met)
    {
        if (width?.Members is { } members)
        {
            Array.ForEach(members, member => Note(member, met));
        }
        else if (width is not null && width != Fixed)
        {
            width.Root().Met |= met;
        }
    }

    private FloatChoice Choose(Meets needed) => new(sources.Chosen.Where(source =>
    {
        var met = variables.GetValueOrDefault(source.Key)?.Root().Met;
        var wanted = source.Value == DoubleSource.Integer ? needed | Meets.Fraction : needed;
        return met is null
            ? wanted == default && source.Value != DoubleSource.KnownInteger
            : (met & (wanted | Meets.Double)) == wanted;
    }).ToDictionary());

    /// <summary>The width of the floats in a value, or null if it has none.</summary>
    private Width? Of(BoundExpression node)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(node, Of);
        }

        var width = Visit(node);
        if (HasFloats(node.Type))
        {
            return width ?? Fixed;
        }

        Note(node.Type.IsSpelledWith(PrimitiveType.Double) ? width : null, Meets.Double);
        return null;
    }

    private Width? Visit(BoundExpression node)
    {
        switch (node)
        {
            case BoundLiteral or BoundConstant:
                return Variable(node);
            case BoundIntrinsic { Intrinsic: Intrinsic.Convert, Arguments: [var value] }:
                // What the program converts to a float is meant to be something else until then.
                var converted = Of(value);
                return !HasFloats(node.Type) ? converted : value.Type.IsInteger() ? Variable(node) : Fixed;
            case BoundLocal read:
                return locals.GetValueOrDefault(read.Local);
            case BoundLet let:
                foreach (var (local, value) in let.Bindings)
                {
                    locals[local] = Join(Of(value), local.HasWrittenType ? Fixed : null);
                }

                return Of(let.Body);
            case BoundIf branch:
                Of(branch.Condition);
                return Join(Of(branch.Then), Of(branch.Else));
            case BoundMatch match:
                var subject = Of(match.Subject);
                return match.Arms.Aggregate((Width?)null, (width, arm) =>
                {
                    Declare(arm.Pattern, subject);
                    return Join(width, Of(arm.Value));
                });
            case BoundConstruct { Type: TupleType or StructType { Components.Count: > 0 } }:
                return new Width { Members = [.. node.Children.Select(Of)] };
            case BoundConstruct { Type: SequenceType } or BoundRepeat:
                return node.Children.Select(Of).Aggregate((Width?)null, Join);
            case BoundMember member:
                return member.Target.Type is SequenceType ? Of(member.Target) : Member(Of(member.Target), member.Index);
            case BoundLoop loop:
                Declare(loop.Generator is null ? [] : [loop.Generator]);
                locals[loop.State] = Of(loop.Initial);
                _ = loop.Condition is null ? null : Of(loop.Condition);
                return Join(locals[loop.State], Of(loop.Next));
            case BoundIterate loop:
                locals[loop.State] = Of(loop.Initial);
                return Join(locals[loop.State], Member(Of(loop.Body), 0));
            case BoundMap map:
                Declare(map.Generators);
                return Of(map.Body);
            case BoundIntrinsic { Intrinsic: Intrinsic.Index }:
                return node.Children.Select(Of).ToList()[0];
            case BoundIntrinsic or BoundLambda or BoundConstruct { Type.Components.Count: > 0 }:
            case BoundCall call when TakesDoubles(call.Function):
                return Together(node.Children.Select(Of));
            default:
                return Together([.. node.Children.Select(Of), Fixed]);
        }
    }

    private Width? Variable(BoundExpression node)
    {
        if (!sources.Chosen.TryGetValue(node.Span, out var kind) || node.Type.IsInteger())
        {
            return null;
        }

        var met = kind is DoubleSource.Literal or DoubleSource.Constant ? Meets.Fraction : default;
        met |= kind == DoubleSource.Literal && scope.DefaultFloat == PrimitiveType.Float ? Meets.Float : default;
        variables.TryAdd(node.Span, new Width { Met = met });
        return variables[node.Span];
    }

    private void Declare(IEnumerable<Generator> generators)
    {
        foreach (var generator in generators)
        {
            locals[generator.Item] = Of(generator.Source);
        }
    }

    private void Declare(BoundPattern pattern, Width? width)
    {
        if (pattern is BoundAnyPattern { Local: { } local })
        {
            locals[local] = width;
        }

        foreach (var (index, member) in ((pattern as BoundMembersPattern)?.Members ?? []).Index())
        {
            Declare(member, Member(width, index));
        }
    }

    /// <summary>Whether a function is generic, or has an overload with doubles for its floats.</summary>
    private bool TakesDoubles(FunctionSymbol function)
    {
        if (!takesDoubles.TryGetValue(function, out bool takes))
        {
            var floats = function.Parameters.Index().Where(parameter => HasFloats(parameter.Item.Type));
            takes = takesDoubles[function] = scope.Session.Functions.IsInstanceOfGeneric(function)
                || CandidateList.Everything(new(scope, function.Name, default, default, [])).Overloads
                    .Select(overload => overload.FixedParameters(scope.Session))
                    .Any(types => types?.Count == function.Parameters.Count
                        && floats.All(parameter => types[parameter.Index].IsSpelledWith(PrimitiveType.Double)));
        }

        return takes;
    }

    /// <summary>A variable, in a union-find forest; or the widths of the members of a tuple or a struct.</summary>
    private sealed class Width
    {
        public Width?[]? Members { get; init; }

        public Width? Parent { get; set; }

        public Meets Met { get; set; }

        public Width Root()
        {
            var width = this;
            while (width.Parent is { } parent)
            {
                width.Parent = parent.Parent ?? parent;
                width = width.Parent;
            }

            return width;
        }
    }
}
