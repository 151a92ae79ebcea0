using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>A value with a fixed list of members, as a .NET type with a part for each.</summary>
/// <param name="layout">The layout of a struct, a tuple, a data case, a vector or a small array.</param>
/// <param name="clrType">The struct, class or interface.</param>
/// <param name="marshallers">One for each member, in Winter's order.</param>
/// <param name="shape">The parts, with only those accessors that run in the direction of the crossing.</param>
internal sealed class RecordMarshaller(TypeLayout layout, Type clrType, Marshaller[] marshallers, RecordShape shape)
    : Marshaller(layout, clrType)
{
    private readonly (int Part, Marshaller Marshaller)[] members = [.. shape.Order.Zip(marshallers)];
    private readonly ClrPart[] parts = shape.Parts;
    private readonly RecordLayout? boxed = layout is RecordLayout { IsBoxed: true } record ? record.Contents : null;

    public override bool IsPlain =>
        ClrType.IsValueType && boxed is null && shape.IsWhole && !MakesCalls
        && members.All(member => member.Marshaller.IsPlain);

    public override bool RunsHostCode =>
        ClrType.IsValueType && (MakesCalls || members.Any(member => member.Marshaller.RunsHostCode));

    public override bool KeepsLeaves => members.Any(member => member.Marshaller.KeepsLeaves);

    private bool MakesCalls { get; } = shape.Construction.Constructor is not null
        || Array.Exists(shape.Parts, part => (part.Getter ?? part.Setter) is not null);

    public static T NewObject<T>() => (T)RuntimeHelpers.GetUninitializedObject(typeof(T));

    /// <summary>A getter may give a copy of an object, so only structs and strings are compared.</summary>
    public static void RequireSame<T>(T given, T shown, string member)
    {
        if (given is ValueType or string && !EqualityComparer<T>.Default.Equals(given, shown))
        {
            throw new InvalidOperationException(
                Invariant($"{member} was to be {given}, but the constructor that stores it made it {shown}."));
        }
    }

    public override IEnumerable<Place> Places() => members.SelectMany(member => member.Marshaller.Places().Select(
        place => place.Moved(ClrLayout.OffsetsOf(ClrType)[member.Part])));

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var il = crossing.Il;
        var owner = ClrType.IsValueType ? il.Save(value).Address : il.NotNull(value);
        List<Code> leaves = [];
        foreach (var (part, marshaller) in members)
        {
            // A getter runs once, and now.
            var member = parts[part].Read(owner);
            leaves.AddRange(marshaller.ToLeaves(crossing, parts[part].Getter is null ? member : il.Save(member)));
        }

        return boxed is null ? [.. leaves] : [ObjectCode.Box(il, boxed.LeafTypes, [.. leaves])];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        var il = crossing.Il;
        if (boxed is not null)
        {
            (leaves, crossing) = (ObjectCode.Unbox(il, boxed.LeafTypes, leaves[0]), crossing.FromHeap);
        }

        var values = new Code[parts.Length];
        var split = Members.Split(leaves, members.Select(member => member.Marshaller.Leaves));
        foreach (var ((part, marshaller), own) in members.Zip(split))
        {
            var member = marshaller.FromLeaves(crossing, own);
            values[part] = MakesCalls ? il.Save(member) : member;
        }

        if (!ClrType.IsValueType)
        {
            crossing.Reserve(Primitives.HeaderBytes + parts.Sum(part => (long)ClrLayout.SizeOf(part.Type)));
        }

        var result = il.Blank(ClrType);
        if (MakesCalls)
        {
            // The host's code is never shown the stand-in for a node.
            var isRehearsal = Code.Call(typeof(NodeWalk), nameof(NodeWalk.HasGivenStandIn), crossing.State!);
            il.Unless(isRehearsal, () => Construct(il, result, values));
        }
        else
        {
            Construct(il, result, values);
        }

        return result;
    }

    private void Construct(IlWriter il, Local result, Code[] values)
    {
        if (shape.Construction is ({ } constructor, var given))
        {
            var arguments = given.Zip(constructor.GetParameters(), (part, parameter) =>
                parameter.ParameterType.IsByRef ? ((Local)values[part]).Address : values[part]);
            il.Assign(result, new Code(ClrType, [.. arguments], code => code.Emit(OpCodes.Newobj, constructor)));
        }
        else if (!ClrType.IsValueType)
        {
            il.Assign(result, Code.Call(typeof(RecordMarshaller), nameof(NewObject), [ClrType]));
        }

        foreach (int part in Enumerable.Range(0, parts.Length).Except(shape.Construction.Arguments))
        {
            il.Do(parts[part].Write(ClrType.IsValueType ? result.Address : result, values[part]));
        }

        foreach (var (part, getter) in shape.Construction.Presumed)
        {
            var shown = (ClrType.IsValueType ? result.Address : result).Call(getter);
            var member = ObjectCode.Text($"{ClrNames.Of(ClrType)}.{parts[part].Name}");
            il.Do(Code.Call(
                typeof(RecordMarshaller), nameof(RequireSame), [parts[part].Type], values[part], shown, member));
        }
    }
}
