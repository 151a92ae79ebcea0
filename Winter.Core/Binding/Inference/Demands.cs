using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// The numeric types that the code in a loop asks of the variables that it reads. In <c>x * x + c</c> with a float
/// <c>c</c>, the demand of the sum passes through the product to <c>x</c>. The first for each number counts.
/// </summary>
internal sealed class Demands
{
    private readonly OrderedDictionary<LocalSymbol, TypeSymbol> types = [];

    /// <summary>A demand passes through a node once, so that a long expression takes linear time.</summary>
    private readonly HashSet<(BoundExpression Node, TypeSymbol Type)> passed = [];

    /// <summary>Each demand that has reached a local since the outermost loop began.</summary>
    private readonly List<(LocalSymbol Local, TypeSymbol Type)> log = [];

    /// <summary>Where each is last in the log. It is logged once for each collector.</summary>
    private readonly Dictionary<(LocalSymbol Local, TypeSymbol Type), int> places = [];
    private int collectedFrom;
    private int collectors;

    public bool IsCollecting => collectors > 0;

    public int Count => types.Count;

    public TypeSymbol? For(LocalSymbol local) => types.GetValueOrDefault(local);

    /// <summary>The first demand after so many that is for a local of some type.</summary>
    public TypeSymbol? After(int count, TypeSymbol type) => Enumerable.Range(count, Count - count)
        .Select(types.GetAt)
        .FirstOrDefault(demand => demand.Key.Type == type).Value;

    /// <summary>Notes that an operand would have been better with another numeric type.</summary>
    public static void Note(Operand operand, TypeSymbol? type)
    {
        if (operand is TypedOperand { Scope.Context.Demands: { IsCollecting: true } demands } typed
            && type.Scalar().IsNumber())
        {
            demands.Pass(typed.Expression, (typed.Type as SequenceType)?.Of(type.Scalar()!) ?? type!, operand.Scope);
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

    /// <summary>Binds some code, and lists what it demands of some locals, by their positions.</summary>
    public T Collect<T>(Func<T> bind, LocalSymbol[] locals, out (int Local, TypeSymbol Type)[] made)
    {
        var (first, outer) = (log.Count, collectedFrom);
        (collectedFrom, collectors) = (first, collectors + 1);
        var result = bind();
        collectedFrom = outer;
        made = locals.Length == 0 || log.Count == first ? [] : Since(first, locals);
        if (--collectors == 0)
        {
            log.Clear();
            places.Clear();
        }

        return result;
    }

    /// <summary>Makes the demands that <see cref="Collect"/> listed, in place of binding the code again.</summary>
    public void Repeat((int Local, TypeSymbol Type)[] made, LocalSymbol[] locals, Scope scope)
    {
        foreach (var (local, type) in made)
        {
            Reach(locals[local], type, scope);
            if (locals[local].Definition is { } definition)
            {
                Pass(definition, type, scope);
            }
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
    private static TypeSymbol WithMember(TypeSymbol type, int index, TypeSymbol member, Scope scope)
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
                type, [.. type.Components.Select((part, i) => i == component ? member : part)], scope);
    }

    /// <summary>Joins two demands on a value of type <paramref name="own"/>.</summary>
    private static TypeSymbol Merge(TypeSymbol own, TypeSymbol first, TypeSymbol second, Scope scope) =>
        first == own ? second
        : second == own || second == first || !own.IsShapedLike(first) || !own.IsShapedLike(second) ? first
        : MergeParts(own, first, second, scope);

    private static TypeSymbol MergeParts(TypeSymbol own, TypeSymbol first, TypeSymbol second, Scope scope) =>
        scope.Session.Types.Rebuild(
            own,
            [.. own.Components.Select((part, i) => Merge(part, first.Components[i], second.Components[i], scope))],
            scope);

    private (int Local, TypeSymbol Type)[] Since(int first, LocalSymbol[] locals)
    {
        var positions = locals.Index().ToDictionary(local => local.Item, local => local.Index);
        var demands = log.Skip(first).Where(demand => positions.ContainsKey(demand.Local));
        return [.. demands.Select(demand => (positions[demand.Local], demand.Type)).Distinct()];
    }

    private void Reach(LocalSymbol local, TypeSymbol type, Scope scope)
    {
        if (places.GetValueOrDefault((local, type), -1) >= collectedFrom)
        {
            return;
        }

        places[(local, type)] = log.Count;
        log.Add((local, type));
        if (local.Definition is null)
        {
            types[local] = Merge(local.Type, For(local) ?? local.Type, type, scope);
        }
    }

    private void Pass(BoundExpression expression, TypeSymbol wanted, Scope scope)
    {
        var rest = new Queue<(BoundExpression Node, TypeSymbol Type)>([(expression, wanted)]);
        while (rest.TryDequeue(out var demand))
        {
            var (node, type) = demand;
            if (!passed.Add(demand))
            {
                continue;
            }

            if (node is BoundLocal { Local: var local })
            {
                Reach(local, type, scope);
            }
            else if (node is BoundMember or BoundIntrinsic { Intrinsic: Intrinsic.Index })
            {
                var whole = node.Children[0];
                rest.Enqueue((whole, WithMember(whole.Type, (node as BoundMember)?.Index ?? 0, type, scope)));
            }

            foreach (var source in Sources(node))
            {
                rest.Enqueue((source, type));
            }
        }
    }
}
