using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// While a loop's state is on trial, the numeric types that the code around its variables would rather they had. In
/// <c>x * x + c</c> with a float <c>c</c>, the wish of the sum passes through the product to <c>x</c>.
/// </summary>
internal sealed class Wishes
{
    /// <summary>A wish goes this far into an expression, so that a long one takes no more than linear time.</summary>
    private const int MaxReach = 64;

    private readonly OrderedDictionary<LocalSymbol, TypeSymbol> types = [];

    public int Count => types.Count;

    public TypeSymbol? For(LocalSymbol local) => types.GetValueOrDefault(local);

    /// <summary>The first wish after so many that is for a local of some type.</summary>
    public TypeSymbol? After(int count, TypeSymbol type) => Enumerable.Range(count, Count - count)
        .Select(types.GetAt)
        .FirstOrDefault(wish => wish.Key.Type == type).Value;

    /// <summary>Notes that an operand would have been better with another numeric type.</summary>
    public static void Note(Operand operand, TypeSymbol? type)
    {
        if (operand is TypedOperand { Scope.Context.Wishes: { } wishes } typed && type.Scalar().IsNumber())
        {
            var (own, wanted) = (typed.Type!, typed.Type is SequenceType shape ? shape.Of(type.Scalar()!) : type!);
            wishes.Pass(typed.Expression, current => current == own ? wanted : current, operand.Scope);
        }
    }

    /// <summary>Beside a float that is no literal, a double that came from one would rather be a float too.</summary>
    public static void NoteNeighbours(Operand left, Operand right)
    {
        if (left.Type != right.Type && left.Type.IsFloating() && right.Type.IsFloating())
        {
            Note(left, right.IsFlexible ? null : right.Type);
            Note(right, left.IsFlexible ? null : left.Type);
        }
    }

    /// <summary>The operands from which an expression gets its type, other than by being a part of one.</summary>
    private static IEnumerable<BoundExpression> Sources(BoundExpression expression) => expression switch
    {
        BoundLocal { Local.Definition: { } definition } => [definition],
        BoundLet let => [let.Body],
        BoundIf branch => [branch.Then, branch.Else],
        BoundIntrinsic { Intrinsic: Intrinsic.Divide } when !expression.Type.Scalar().IsFloating() => [],
        BoundIntrinsic
        {
            Intrinsic: <= Intrinsic.Divide or Intrinsic.Negate or Intrinsic.Abs or Intrinsic.Min or Intrinsic.Max,
        } => expression.Children,
        _ => [],
    };

    /// <summary>A type with that of one member changed, if its components decide that.</summary>
    private static TypeSymbol WithMember(TypeSymbol type, int index, Func<TypeSymbol, TypeSymbol> change, Scope scope)
    {
        int? component = type switch
        {
            TupleType => index,
            SequenceType => 0,
            StructType { Origin: TypeDeclaration { Type: StructType declared } } =>
                (declared.Fields[index].Type as TypeParameter)?.Index,
            _ => null,
        };
        return component is null
            ? type
            : scope.Session.Types.Rebuild(
                type, [.. type.Components.Select((part, i) => i == component ? change(part) : part)], scope);
    }

    private void Pass(BoundExpression expression, Func<TypeSymbol, TypeSymbol> wish, Scope scope)
    {
        var rest = new Queue<(BoundExpression Node, Func<TypeSymbol, TypeSymbol> Change)>([(expression, wish)]);
        for (int reach = 0; reach < MaxReach && rest.TryDequeue(out var next); reach++)
        {
            var (node, change) = next;
            if (node is BoundLocal { Local: { Definition: null } local })
            {
                types[local] = change(For(local) ?? local.Type);
            }
            else if (node is BoundMember or BoundIntrinsic { Intrinsic: Intrinsic.Index })
            {
                int index = (node as BoundMember)?.Index ?? 0;
                rest.Enqueue((node.Children[0], whole => whole.IsShapedLike(node.Children[0].Type)
                    ? WithMember(whole, index, change, scope)
                    : whole));
            }

            foreach (var source in Sources(node))
            {
                rest.Enqueue((source, change));
            }
        }
    }
}
