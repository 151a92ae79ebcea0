using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Moves a batch between the host's spans, which hold one element after another, and vectors.</summary>
internal sealed class Ports
{
    /// <summary>
    /// Shuffling costs the square of the number of fields, so larger elements are copied a scalar at a time.
    /// </summary>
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
        this.il = il;
        this.conversions = conversions;
        this.plan = plan;
        layout = kernel.Layout;
        frame = kernel.Frame;
        var table = plan.Strides.Select((_, port) => KernelFrame.At(tableOffset + (port * nint.Size)));
        pointers = [.. table.Select(entry => il.Save(entry.Read(typeof(nint))))];
        var pitch = Code.Op(OpCodes.Conv_I, typeof(nint), KernelFrame.Header.Field(nameof(FrameHeader.Pitch)));
        rowBytes = [.. plan.Strides.Select(stride => il.Save(pitch.Times(Code.Of(stride))))];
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
            CopyScalars(column, staging, isOutward: false);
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
        var columns = plan.Outputs.Zip(outputs, (column, parts) => (Column: column, Parts: parts));
        foreach (var port in columns.GroupBy(output => output.Column.Port))
        {
            var first = port.First().Column;
            var fields = port.OrderBy(output => output.Column.Offset).ToList();
            if (fields.Count == FieldsOf(first) && fields.TrueForAll(field => CanShuffleWith(first, field.Column)))
            {
                StoreShuffled(first, [.. fields.Select(field => conversions.Reinterpret(field.Parts, first.Type))]);
            }
            else
            {
                fields.ForEach(field => StoreStaged(field.Column, field.Parts));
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
    private bool IsPacked(Column column) =>
        column.Type.ElementBytes < 4 && plan.Strides[column.Port] == column.Type.ElementBytes;

    private bool CanShuffleWith(Column first, Column other) =>
        FitsVectors(other) && other.Type.ElementBytes == first.Type.ElementBytes;

    private void StoreStaged(Column column, Code[] parts)
    {
        var staging = frame.AllocateLanes(column.Type);
        if (IsPacked(column))
        {
            conversions.StorePacked(staging, parts, column.Type);
            CopyRows(column, staging, isOutward: true);
        }
        else
        {
            conversions.Store(staging, parts, column.Type);
            CopyScalars(column, staging, isOutward: true);
        }
    }

    private void CopyRows(Column column, Code packed, bool isOutward)
    {
        int bytes = layout.Columns * column.Type.ElementBytes;
        for (int row = 0; row < layout.Rows; row++)
        {
            var (inPort, inFrame) = (RowStart(column.Port, row), packed.Offset(row * bytes));
            var (target, source) = isOutward ? (inPort, inFrame) : (inFrame, inPort);
            il.Do(Code.Op(OpCodes.Cpblk, typeof(void), target, source, Code.Of(bytes)));
        }
    }

    /// <summary>Writes a loop that copies each lane's scalar between the port and the frame.</summary>
    private void CopyScalars(Column column, Code staging, bool isOutward)
    {
        int size = LaneLayout.StoredBytes(column.Type);
        var index = il.Save(Code.Of(0));
        il.While(index.IsLessThan(Code.Of(layout.Columns)), () =>
        {
            for (int row = 0; row < layout.Rows; row++)
            {
                var inPort = RowStart(column.Port, row).Offset(index, plan.Strides[column.Port]).Offset(column.Offset);
                var inFrame = staging.Offset(index, size).Offset(row * layout.Columns * size);
                var (target, source) = isOutward ? (inPort, inFrame) : (inFrame, inPort);
                il.Do(target.Write(source.Read(column.Type.ElementClrType)));
            }

            il.Assign(index, index.Plus(Code.Of(1)));
        });
    }

    private Code RowStart(int port, int row) =>
        row == 0 ? pointers[port] : pointers[port].Plus(rowBytes[port].Times(Code.Of(row)));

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
        int words = VectorType.LaneBytes(element) / sizeof(int);
        var indices = layout.Sequence(word => (origin(word / words).Lane * words) + (word % words));
        var lanes = Enumerable.Range(0, vectors.Bytes / VectorType.LaneBytes(element));
        int[] used = [.. lanes.Select(lane => origin(lane).Source).Distinct()];
        var result = Moved(used[0]);
        foreach (int source in used[1..])
        {
            var isFromSource = layout.Sequence(word => origin(word / words).Source == source ? -1 : 0);
            result = vectors.Select(isFromSource, Moved(source), result);
        }

        return vectors.Reinterpret(result, element);

        Code Moved(int source) =>
            vectors.Call(nameof(Vector128.Shuffle), vectors.Reinterpret(sources[source], typeof(int)), indices);
    }
}
