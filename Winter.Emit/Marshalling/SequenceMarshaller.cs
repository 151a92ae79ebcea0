using System.Reflection.Emit;
using System.Runtime.InteropServices;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>
/// An array, a varray or a vector, as a .NET array, span, memory or list, or a large array as an inline array. The
/// host always gets a copy.
/// </summary>
internal sealed class SequenceMarshaller(SequenceLayout layout, Type clrType, Marshaller element)
    : Marshaller(layout, clrType)
{
    private readonly bool isInline = ClrLayout.IsInlineArray(clrType);

    public override bool IsPlain => isInline && element.IsPlain;

    public override bool KeepsLeaves => element.KeepsLeaves;

    private Type[] ElementType => [element.ClrType];

    /// <summary>Whether the one column is an array of the very type that the host uses.</summary>
    private bool IsVerbatim => element is NumberMarshaller { ClrType.IsEnum: false };

    /// <summary>The type of the elements, if the type is one that a sequence can cross as.</summary>
    public static Type? ElementOf(Type type) => type switch
    {
        { IsSZArray: true } => type.GetElementType(),
        { GenericTypeArguments: [{ IsByRefLike: false } element] } when IsSpan(type)
            || type.GetGenericTypeDefinition() == typeof(List<>)
            || (type.IsInterface && type.IsAssignableFrom(element.MakeArrayType())) => element,
        _ => null,
    };

    /// <summary>
    /// Memory is opaque by itself, and a sequence where the program says so. A large array may also cross as an inline
    /// array. A small one does that as a record.
    /// </summary>
    public static Type? ElementOf(Type type, TypeLayout layout) => IsMemory(type)
        ? type.GenericTypeArguments[0]
        : ElementOf(type) ?? (layout is ColumnLayout large ? ClrLayout.InlineElementOf(type, large.Length) : null);

    public override IEnumerable<Place> Places() => element.Places().Select(
        place => place with { Axes = [new Axis(layout.Length, ClrLayout.SizeOf(element.ClrType)), .. place.Axes] });

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var il = crossing.Il;
        value = isInline ? il.Save(value) : ClrType.IsValueType ? il.Keep(value) : il.NotNull(value);
        var view = il.Save(ViewOf(crossing, value));
        var length = il.Save(Call(nameof(Elements.Count), view, Code.Of(layout.Length)));
        if (layout is not ColumnLayout stored)
        {
            var indices = Enumerable.Range(0, layout.Length).Select(Code.Of);
            return [.. indices.SelectMany(index => Read(crossing, view, index).Select(il.Save))];
        }

        Code[] columns = !IsVerbatim ? FillColumns(crossing, stored, view, length)
            : crossing.MayLend && ClrType.IsArray ? [value]
            : [il.Save(Call(nameof(Elements.Copy), view, crossing.State!, crossing.Site()))];
        return layout.IsFixed ? columns : [length, .. columns];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        var il = crossing.Il;
        leaves = Array.ConvertAll(leaves, il.Keep);
        var length = layout.IsFixed ? Code.Of(layout.Length) : leaves[0];
        var array = isInline
            ? il.Blank(ClrType)
            : il.Save(Call(nameof(Elements.New), length, crossing.State!, crossing.Site()));
        if (layout is ColumnLayout stored)
        {
            ForEach(
                crossing, length, index =>
                    Write(crossing.FromHeap, array, index, Load(crossing, stored, leaves, index)));
        }
        else
        {
            int width = element.Leaves.Length;
            for (int i = 0; i < layout.Length; i++)
            {
                Write(crossing, array, Code.Of(i), leaves[(i * width)..((i + 1) * width)]);
            }
        }

        return isInline || ClrType.IsArray || ClrType.IsInterface ? array.As(ClrType)
            : ClrType.IsValueType ? Code.Call(ClrType, "op_Implicit", array)
            : Call(nameof(Elements.ToList), array);
    }

    private static bool IsSpan(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() is var open
            && (open == typeof(Span<>) || open == typeof(ReadOnlySpan<>));

    private static bool IsMemory(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() is var open
            && (open == typeof(Memory<>) || open == typeof(ReadOnlyMemory<>) || open == typeof(ArraySegment<>));

    private static Code At(Code array, Code index) =>
        Code.Call(typeof(MemoryMarshal), nameof(MemoryMarshal.GetArrayDataReference), array)
            .Offset(index, ClrLayout.SizeOf(array.Type.GetElementType()!));

    private static Code Times(Code index, int stride) => Code.Op(OpCodes.Mul, typeof(int), index, Code.Of(stride));

    private static Code NewColumn(Crossing crossing, IrType type, Code length) =>
        Code.Call(typeof(Buffers), nameof(Buffers.New), [type.ElementClrType], length, crossing.Site());

    private static Code[] Load(Crossing crossing, ColumnLayout stored, Code[] leaves, Code index) =>
        [.. stored.Columns.Zip(leaves[stored.FirstColumn..], (column, leaf) => Load(crossing, column, leaf, index))];

    private static Local Load(Crossing crossing, Lowering.Column column, Code leaf, Code index)
    {
        var (buffer, stride) = (leaf.As(ClrTypes.Of(column.Type)), Code.Of(column.Stride));
        return crossing.Il.Save(column.IsNested
            ? Blit(NewColumn(crossing, column.Type, stride), Code.Of(0), buffer, Times(index, column.Stride), stride)
            : At(buffer, index).Read(column.Type.ElementClrType).As(ClrTypes.Of(column.Element.Type)));
    }

    private static Code Store(Lowering.Column column, Code buffer, Code index, Code leaf)
    {
        if (!column.IsNested)
        {
            return At(buffer, index).Write(leaf.As(column.Type.ElementClrType));
        }

        var row = Blit(buffer, Times(index, column.Stride), leaf.As(buffer.Type), Code.Of(0), Code.Of(column.Stride));
        return Code.Op(OpCodes.Pop, typeof(void), row);
    }

    private static Code Blit(params Code[] operands) => Code.Call(typeof(Buffers), nameof(Buffers.Blit), operands);

    private void ForEach(Crossing crossing, Code count, Action<Code> body)
    {
        var il = crossing.Il;
        var index = il.Save(Code.Of(0));
        il.While(Code.Op(OpCodes.Clt, typeof(bool), index, count), () =>
        {
            if (!element.IsPlain)
            {
                crossing.Reserve(0);
            }

            body(index);
            il.Assign(index, Code.Op(OpCodes.Add, typeof(int), index, Code.Of(1)));
        });
    }

    private Code[] FillColumns(Crossing crossing, ColumnLayout stored, Code view, Code length)
    {
        var il = crossing.Il;
        var buffers = Array.ConvertAll(stored.Columns, column => il.Save(Code.Call(
            typeof(Elements),
            nameof(Elements.NewInput),
            [column.Type.ElementClrType],
            Times(length, column.Stride),
            crossing.State!,
            crossing.Site())));
        ForEach(crossing, length, index =>
        {
            foreach (var (column, buffer, leaf) in stored.Columns.Zip(buffers, Read(crossing, view, index)))
            {
                il.Do(Store(column, buffer, index, leaf));
            }
        });
        return buffers;
    }

    private Code ViewOf(Crossing crossing, Code value) => isInline
        ? Code.Call(
            typeof(MemoryMarshal),
            nameof(MemoryMarshal.CreateReadOnlySpan),
            ElementType,
            StartOfInline((Local)value),
            Code.Of(layout.Length))
        : ClrType.IsValueType || ClrType.IsArray ? Call(nameof(Elements.View), value)
        : Call(
            nameof(Elements.Gather),
            value.As(typeof(IEnumerable<>).MakeGenericType(ElementType)),
            crossing.State!,
            crossing.Site());

    private Code StartOfInline(Local array) => array.Address.As(element.ClrType.MakeByRefType());

    private Code[] Read(Crossing crossing, Code view, Code index) =>
        element.ToLeaves(crossing, Call(nameof(Elements.At), view, index));

    private void Write(Crossing crossing, Local array, Code index, Code[] leaves)
    {
        var value = element.FromLeaves(crossing, leaves);
        var address = isInline
            ? StartOfInline(array).Offset(index, ClrLayout.SizeOf(element.ClrType))
            : At(array, index);
        crossing.Il.Do(address.Write(value));
    }

    private Code Call(string name, params Code[] arguments) =>
        Code.Call(typeof(Elements), name, ElementType, arguments);
}
