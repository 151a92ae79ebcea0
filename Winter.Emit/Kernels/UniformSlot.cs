using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Kernels;

/// <summary>Turns a value of the host's into the leaves of one uniform.</summary>
/// <param name="function">The kernel's function.</param>
/// <param name="parameter">The uniform.</param>
/// <param name="first">Where its leaves start among those of a launch.</param>
/// <param name="settings">The kernel's settings.</param>
/// <param name="mayLend">Whether the host's arrays may be read in place.</param>
internal sealed class UniformSlot(
    IrFunction function, LocalSymbol parameter, int first, KernelSettings settings, bool mayLend)
{
    /// <summary>Arrays of structs are split in lanes once the uniform has been given so many elements in all.</summary>
    private const int ElementsThatPayForCode = 1 << 16;

    /// <summary>A shorter array is copied in the time that a kernel takes to start.</summary>
    private const int ShortestSplit = 256;

    private const int MaxSplitFields = 16;

    private readonly Type? numberType = NumberTypeOf(parameter.Type);

    /// <summary>The arrays that are the very leaves of the uniform, if it is a varray of numbers.</summary>
    private readonly Type? lentType =
        mayLend && parameter.Type is VArrayType varray ? NumberTypeOf(varray.Element)?.MakeArrayType() : null;

    private long elementsSeen;

    /// <summary>By the type of a buffer's elements, or by that of an array. Null if no kernel can split it.</summary>
    private ConcurrentDictionary<Type, ColumnFormat?> Formats => field ??= new(concurrencyLevel: 1, capacity: 1);

    /// <summary>Binds a number of another type, and leaves any that would change to be refused.</summary>
    public static void BindNumber<TFrom, TTo>(UniformSlot slot, KernelLaunch launch, TFrom value)
        where TFrom : INumber<TFrom>
        where TTo : INumber<TTo>
    {
        var converted = TTo.CreateSaturating(value);
        bool isSame = typeof(TFrom) == typeof(float) || typeof(TFrom) == typeof(double)
            ? double.CreateSaturating(converted).Equals(double.CreateSaturating(value))
            : Int128.CreateSaturating(converted) == Int128.CreateSaturating(value);
        if (!isSame)
        {
            slot.Bind(launch, value);
            return;
        }

        slot.LeavesIn(launch)[0] = typeof(TTo) == typeof(float) ? Datum.Of(float.CreateTruncating(converted))
            : typeof(TTo) == typeof(double) ? Datum.Of(double.CreateTruncating(converted))
            : new Datum(ulong.CreateTruncating(converted));
    }

    public bool Takes(Type type) => Marshallers.For(parameter.Type, type, Direction.ToWinter) is not null;

    /// <exception cref="ArgumentException">The value cannot have the uniform's type.</exception>
    public void Bind(KernelLaunch launch, object? value)
    {
        var leaves = LeavesIn(launch);
        if (value is not null && value.GetType() == numberType)
        {
            leaves[0] = BoxedNumbers.ToDatum(value);
        }
        else if (value?.GetType() == lentType && value is Array { Length: <= Primitives.MaxLength } array)
        {
            (leaves[0], leaves[1]) = (new Datum((ulong)array.Length), Datum.OfReference(array));
        }
        else if (value is IDeviceBuffer buffer && parameter.Type is SequenceType sequence)
        {
            BindBuffer(launch, buffer, sequence);
        }
        else if (value is not Array structs || !TrySplit(launch, structs))
        {
            new CallArguments(null, [value], launch.Cancellation)
                .ToLeaves(function.Name, [parameter], mayLend, settings.Limits).CopyTo(leaves);
        }
    }

    /// <summary>Writes code that does what <see cref="Bind"/> does, and boxes no number nor struct of them.</summary>
    public void EmitBind(DynamicMethodWriter il, Code launch, Code value)
    {
        if (Marshallers.For(parameter.Type, value.Type, Direction.ToWinter) is { IsPlain: true } plain
            && ColumnFormat.Suits(plain))
        {
            var leaves = plain.ToLeaves(new Crossing(il, null, parameter.Span), il.Save(value));
            var data = il.Save(launch.Call($"get_{nameof(KernelLaunch.Uniforms)}"));
            DatumCode.Write(il, data, plain.Leaves, leaves, first);
        }
        else if (value.Type.IsPrimitive
            && BoxedNumbers.MayConvert(Activator.CreateInstance(value.Type)!, parameter.Type))
        {
            il.Do(Code.Call(
                typeof(UniformSlot), nameof(BindNumber), [value.Type, numberType!], il.Embed(this), launch, value));
        }
        else
        {
            il.Do(il.Embed(this).Call(nameof(Bind), launch, value.Boxed()));
        }
    }

    private static Type? NumberTypeOf(TypeSymbol type) =>
        type is PrimitiveType { IsNumeric: true } || type == PrimitiveType.Bool ? NaturalTypes.InClr(type) : null;

    private Span<Datum> LeavesIn(KernelLaunch launch) => launch.Uniforms.AsSpan(first);

    /// <summary>
    /// A buffer of numbers is the uniform's one column. Structs are split into columns on their device.
    /// </summary>
    private void BindBuffer(KernelLaunch launch, IDeviceBuffer buffer, SequenceType type)
    {
        var format = Formats.GetOrAdd(buffer.ElementType, static (element, slot) => slot.FormatOf(element), this)
            ?? throw Unfit($"a buffer of {ClrNames.Of(buffer.ElementType)}");
        var (port, layout) = (buffer.PortOn(settings.Device), (ColumnLayout)TypeLayout.Of(type));
        if (layout.IsFixed ? buffer.Length != layout.Length : buffer.Length > Primitives.MaxLength)
        {
            throw Unfit(Invariant($"a buffer of {buffer.Length} elements"));
        }

        LeavesIn(launch)[0] = new Datum((ulong)buffer.Length);
        var leaves = LeavesIn(launch).Slice(layout.FirstColumn, layout.Columns.Length);
        if (format.IsVerbatim && mayLend)
        {
            leaves[0] = port.AsLeaf;
            return;
        }

        // Columns that may outlive the run cannot serve the next one.
        var columns = mayLend ? launch.Reserve(format, buffer.Length) : new Columns(format, buffer.Length);
        columns.Split(port, buffer.Length, launch.Cancellation);
        columns.CopyLeavesTo(leaves);
    }

    /// <summary>Splits a long array of structs as a buffer would be, into columns that serve run after run.</summary>
    private unsafe bool TrySplit(KernelLaunch launch, Array array)
    {
        if (!mayLend || settings.Device != KernelDevice.Cpu || parameter.Type is not VArrayType
            || array.Length is < ShortestSplit or > Primitives.MaxLength
            || (elementsSeen += array.Length) < ElementsThatPayForCode
            || Formats.GetOrAdd(array.GetType(), static (type, slot) => slot.FormatOfArray(type), this)
                is not { } format)
        {
            return false;
        }

        Columns columns;
        try
        {
            columns = launch.Reserve(format, array.Length);
        }
        catch (OutOfMemoryException)
        {
            // The marshaller reports this as a fault.
            return false;
        }

        fixed (byte* start = &MemoryMarshal.GetArrayDataReference(array))
        {
            long bytes = array.LongLength * ClrLayout.SizeOf(format.Element.ClrType);
            columns.Split(new Port(null, (nint)start, bytes), array.Length, launch.Cancellation);
        }

        LeavesIn(launch)[0] = new Datum((ulong)array.Length);
        columns.CopyLeavesTo(LeavesIn(launch)[1..]);
        return true;
    }

    /// <summary>Enums are left to the marshaller, which checks them.</summary>
    private ColumnFormat? FormatOfArray(Type type) =>
        type.IsSZArray && FormatOf(type.GetElementType()!) is { Element: var each } format
        && each is { RunsHostCode: false, Leaves.Length: > 0 and <= MaxSplitFields }
        && each.Places().All(place => place.Enum is null)
            ? format
            : null;

    private ColumnFormat? FormatOf(Type element) =>
        parameter.Type is SequenceType sequence && TypeLayout.Of(sequence) is ColumnLayout
        && Marshallers.For(sequence.Element, element, Direction.ToWinter) is { IsPlain: true } each
        && ColumnFormat.Suits(each)
            ? new ColumnFormat(function, each, settings)
            : null;

    private ArgumentException Unfit(string given) =>
        new($"'{parameter.Type} {parameter.Name}' of '{function.Name}' cannot be given {given}.");
}
