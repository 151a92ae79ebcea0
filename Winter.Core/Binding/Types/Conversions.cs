using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Converts a value to a type of the same shape, which fills its holes or has other numbers. The two differ in layout,
/// so the value is made anew.
/// </summary>
internal sealed class Conversions
{
    /// <summary>A declared type gets a function, since it may hold itself.</summary>
    private readonly Dictionary<(TypeSymbol From, TypeSymbol To), FunctionSymbol> functions = [];

    public BoundExpression Convert(BoundExpression value, TypeSymbol target)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(value, inner => Convert(inner, target));
        }

        var span = value.Span;
        var whole = new LocalSymbol("", value.Type) { Definition = value };
        return value.Type == target
            ? value
            : new BoundLet([new(whole, value)], Rebuild(new BoundLocal(whole, span), target), span);
    }

    private BoundExpression Rebuild(BoundLocal value, TypeSymbol target)
    {
        var span = value.Span;
        switch (value.Type)
        {
            case var hole when hole.IsHole():
                return new BoundUnreachable(target, span);
            case PrimitiveType:
                return Numbers.Convert(value, target, span);
            case NamedType named:
                return new BoundCall(FunctionFor(named, target, span), [value], span);
            case SequenceType sequence:
                var item = new LocalSymbol("", sequence.Element);
                var element = Convert(new BoundLocal(item, span), target.Scalar()!);
                return new BoundMap((SequenceType)target, [new(item, value)], element, span);
            case FunctionType function:
                LocalSymbol[] parameters = [.. function.Parameters.Select(type => new LocalSymbol("", type))];
                var call = new BoundInvoke(value, [.. parameters.Select(local => new BoundLocal(local, span))], span);
                return new BoundLambda(parameters, [value.Local], Convert(call, target.Components[^1]), span);
            default:
                return Members(value, target);
        }
    }

    private FunctionSymbol FunctionFor(NamedType source, TypeSymbol target, TextSpan span)
    {
        if (!functions.TryGetValue((source, target), out var function))
        {
            var value = new BoundLocal(new LocalSymbol("", source), span);
            function = new FunctionSymbol(source.Name, [value.Local], span) { ReturnType = target };
            functions.Add((source, target), function);
            function.Body = source is DataType data ? Cases(value, data, target) : Members(value, target);
        }

        return function;
    }

    private BoundConstruct Members(BoundLocal value, TypeSymbol target)
    {
        var members = value.Type.Contents().Select((type, i) => new BoundMember(type, value, i, value.Span));
        return new BoundConstruct(target, [.. members.Zip(target.Contents(), Convert)], value.Span);
    }

    private BoundExpression Cases(BoundLocal value, DataType source, TypeSymbol target)
    {
        var span = value.Span;
        var possible = source.Cases.Index().Where(item => !item.Item.Fields.Any(field => field.Type.IsHole()));
        BoundArm[] arms = [.. possible.Select(item => Arm(item.Index))];
        return arms.Length == 0 ? new BoundUnreachable(target, span) : new BoundMatch(value, arms, span);

        BoundArm Arm(int index)
        {
            LocalSymbol[] fields = [.. source.FieldsOf(index).Select(field => new LocalSymbol("", field.Type))];
            var converted = fields.Zip(
                target.FieldsOf(index), (local, field) => Convert(new BoundLocal(local, span), field.Type));
            return new BoundArm(
                new BoundMembersPattern(index, [.. fields.Select(local => new BoundAnyPattern(local))]),
                new BoundConstruct(target, [.. converted], span) { Case = index });
        }
    }
}
