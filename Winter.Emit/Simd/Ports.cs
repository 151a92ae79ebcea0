using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Moves a batch between the host's spans, which hold one element after another, and vectors.</summary>
internal sealed class Ports
{
    /// <summary>Shuffling costs the square of the number of fields, so larger elements are copied a scalar at a time.</summary>
    private const int MaxShuffledFields = 8;

    private readonly IlWriter il;
    private readonly LaneLayout layout;
    private readonly KernelPlan plan;
    private readonly KernelFrame frame;
    private readonly LaneConversions conversions;
    private readonly Local[] pointers;
    private readonly Code[] rowBytes;

    public Ports(IlWriter il, LaneCompiler kernel, LaneConversions conversions, KernelPlan plan, int tableOffset)
    {
        (this.il, layout, frame, this.conversions, this.plan) = (il, kernel.Layout, kernel.Frame, conversions, plan);
        pointers = [.. plan.Strides.Select((_, port) => il.Save(KernelFrame.At(tableOffset + (port * nint.Size)).Read(typeof(nint))))];
        var pitch = Code.Op(OpCodes.Conv_I, typeof(nint), KernelFrame.Header.Field(nameof(FrameHeader.Pitch)));
        rowBytes = [.. plan.Strides.Select(stride => il.Save(Code.Op(OpCodes.Mul, typeof(nint), pitch, Code.Of(stride))))];
    }

    public Code[] Load(Column column)
    {
        var type = column.Type;
        if (IsPacked(column))
        {
            var packed = frame.AllocateLanes(type);
            CopyRows(column, packed, isOutward: false);
            return conversions.LoadPacked(packed, type);
        }

        if (!FitsVectors(column))
        {
            var staging = frame.AllocateLanes(type);
            ForEachLane(column, (element, lane) => il.Do(lane(staging).Write(element.Read(type.ElementClrType))));
            return conversions.Load(staging, type);
        }

        int fields = FieldsOf(column);
        int field = column.Offset / type.ElementBytes;
        return [.. Enumerable.Range(0, layout.PartsOf(type)).Select(part => Shuffle(
            [.. Enumerable.Range(0, fields).Select(i => VectorAt(column, part, i).Read(layout.VectorOf(type)))],
            lane => Math.DivRem((lane * fields) + field, LanesOf(type))))];
    }

    /// <summary>Stores the outputs, given the parts of each.</summary>
    public void Store(Code[][] outputs)
    {
        foreach (var port in plan.Outputs.Zip(outputs).GroupBy(output => output.First.Port))
        {
            var (columns, first) = (port.OrderBy(output => output.First.Offset).ToArray(), port.First().First);
            if (columns.Length == FieldsOf(first) && columns.All(c => FitsVectors(c.First) && c.First.Type.ElementBytes == first.Type.ElementBytes))
            {
                StoreShuffled(first, [.. columns.Select(column => conversions.Reinterpret(column.Second, first.Type))]);
                continue;
            }

            foreach (var (column, parts) in columns)
            {
                var staging = frame.AllocateLanes(column.Type);
                if (IsPacked(column))
                {
                    conversions.StorePacked(staging, parts, column.Type);
                    CopyRows(column, staging, isOutward: true);
                    continue;
                }

                conversions.Store(staging, parts, column.Type);
                ForEachLane(column, (element, lane) => il.Do(element.Write(lane(staging).Read(column.Type.ElementClrType))));
            }
        }
    }

    /// <summary>Moves on to the batch on the right.</summary>
    public void Advance()
    {
        foreach (var (pointer, stride) in pointers.Zip(plan.Strides))
        {
            il.Assign(pointer, pointer.Offset(layout.Columns * stride));
        }
    }

    private int FieldsOf(Column column) => plan.Strides[column.Port] / column.Type.ElementBytes;

    private int LanesOf(IrType type) => layout.Vectors.Bytes / type.ElementBytes;

    private bool FitsVectors(Column column) => column.Type.ElementBytes is >= 4 and var size
        && plan.Strides[column.Port] % size == 0 && column.Offset % size == 0 && FieldsOf(column) <= MaxShuffledFields;

    /// <summary>Whether the port holds nothing but bools or narrow integers, side by side.</summary>
    private bool IsPacked(Column column) => column.Type.ElementBytes < 4 && plan.Strides[column.Port] == column.Type.ElementBytes;

    private void CopyRows(Column column, Code packed, bool isOutward)
    {
        int bytes = layout.Columns * column.Type.ElementBytes;
        foreach (int row in Enumerable.Range(0, layout.Rows))
        {
            var (inPort, inFrame) = (RowStart(column.Port, row), packed.Offset(row * bytes));
            il.Do(Code.Op(OpCodes.Cpblk, typeof(void), isOutward ? inPort : inFrame, isOutward ? inFrame : inPort, Code.Of(bytes)));
        }
    }

    private Code RowStart(int port, int row) => row == 0
        ? pointers[port]
        : Code.Op(OpCodes.Add, typeof(nint), pointers[port], Code.Op(OpCodes.Mul, typeof(nint), rowBytes[port], Code.Of(row)));

    /// <summary>The address of one of the vectors that the elements of a part fill in memory.</summary>
    private Code VectorAt(Column column, int part, int index)
    {
        var (row, start) = Math.DivRem(part * LanesOf(column.Type), layout.Columns);
        return RowStart(column.Port, row).Offset((start * plan.Strides[column.Port]) + (index * layout.Vectors.Bytes));
    }

    private void StoreShuffled(Column first, Code[][] fields)
    {
        for (int part = 0; part < layout.PartsOf(first.Type); part++)
        {
            Code[] sources = [.. fields.Select(field => fields.Length == 1 ? field[part] : il.Keep(field[part]))];
            foreach (int index in Enumerable.Range(0, fields.Length))
            {
                il.Do(VectorAt(first, part, index).Write(Shuffle(sources, lane =>
                {
                    var (element, field) = Math.DivRem((index * LanesOf(first.Type)) + lane, fields.Length);
                    return (field, element);
                })));
            }
        }
    }

    /// <summary>A vector whose lanes come from the given lanes of the given sources.</summary>
    private Code Shuffle(Code[] sources, Func<int, (int Source, int Lane)> origin)
    {
        if (sources.Length == 1)
        {
            return sources[0];
        }

        var (vectors, element) = (layout.Vectors, VectorType.ElementOf(sources[0]));
        int words = element == typeof(float) || element == typeof(int) || element == typeof(uint) ? 1 : 2;
        var indices = layout.Sequence(word => (origin(word / words).Lane * words) + (word % words));
        Code? result = null;
        foreach (int source in Enumerable.Range(0, vectors.Bytes / 4 / words).Select(lane => origin(lane).Source).Distinct())
        {
            var moved = vectors.Call(nameof(Vector128.Shuffle), vectors.Reinterpret(sources[source], typeof(int)), indices);
            result = result is null ? moved : vectors.Select(layout.Sequence(word => origin(word / words).Source == source ? -1 : 0), moved, result);
        }

        return vectors.Reinterpret(result!, element);
    }

    /// <summary>Writes a loop whose body gets the address of a lane's scalar in the port, and a way to find it in the frame.</summary>
    private void ForEachLane(Column column, Action<Code, Func<Code, Code>> body)
    {
        int size = LaneLayout.StoredBytes(column.Type);
        var index = il.Save(Code.Of(0));
        il.While(Code.Op(OpCodes.Clt, typeof(bool), index, Code.Of(layout.Columns)), () =>
        {
            foreach (int row in Enumerable.Range(0, layout.Rows))
            {
                var element = RowStart(column.Port, row).Offset(index, plan.Strides[column.Port]).Offset(column.Offset);
                body(element, staging => staging.Offset(index, size).Offset(row * layout.Columns * size));
            }

            il.Assign(index, Code.Op(OpCodes.Add, typeof(int), index, Code.Of(1)));
        });
    }
}
