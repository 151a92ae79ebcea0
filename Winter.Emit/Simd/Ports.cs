using System.Reflection.Emit;
using Winter.Il;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Moves a batch between the host's spans, which hold one element after another, and vectors.</summary>
internal sealed class Ports
{
    private readonly IlWriter il;
    private readonly LaneLayout layout;
    private readonly KernelPlan plan;
    private readonly KernelFrame frame;
    private readonly LaneConversions conversions;
    private readonly Transposition transposition;
    private readonly Local[] pointers;
    private readonly Code[] rowBytes;

    public Ports(IlWriter il, LaneCompiler kernel, LaneValues values, KernelPlan plan, int tableOffset)
    {
        this.il = il;
        this.plan = plan;
        layout = kernel.Layout;
        frame = kernel.Frame;
        conversions = values.Conversions;
        transposition = new Transposition(il, layout, values);
        var table = plan.Strides.Select((_, port) => KernelFrame.At(tableOffset + (port * nint.Size)));
        pointers = [.. table.Select(entry => il.Save(entry.Read(typeof(nint))))];
        var pitch = Code.Op(OpCodes.Conv_I, typeof(nint), KernelFrame.Header.Field(nameof(FrameHeader.Pitch)));
        rowBytes = [.. plan.Strides.Select(stride => il.Save(pitch.Times(Code.Of(stride))))];
    }

    /// <summary>Loads some of the inputs, and gives the parts of each.</summary>
    public Dictionary<Column, Code[]> Load(IEnumerable<Column> inputs)
    {
        var loaded = new Dictionary<Column, Code[]>();
        foreach (var port in inputs.GroupBy(column => column.Port))
        {
            int size = plan.Strides[port.Key];
            foreach (var (column, parts) in port.Zip(transposition.Load(Rows(port.Key), size, size, FieldsOf(port))))
            {
                loaded[column] = parts;
            }
        }

        return loaded;
    }

    /// <summary>Stores the outputs, given the parts of each.</summary>
    public void Store(Code[][] outputs)
    {
        var columns = plan.Outputs.Zip(outputs, (column, parts) => (Column: column, Parts: parts));
        foreach (var port in columns.GroupBy(output => output.Column.Port))
        {
            var (fields, size) = (FieldsOf(port.Select(output => output.Column)), plan.Strides[port.Key]);
            if (Transposition.Fill(fields, size))
            {
                transposition.Store(Rows(port.Key), size, fields, [.. port.Select(output => output.Parts)]);
            }
            else
            {
                port.ToList().ForEach(output => StoreScalars(output.Column, output.Parts));
            }
        }
    }

    /// <summary>Moves so many elements to the right, or to the left if that is negative.</summary>
    public void Advance(Code columns)
    {
        foreach (var (pointer, stride) in pointers.Zip(plan.Strides))
        {
            il.Assign(pointer, pointer.Plus(columns.Times(Code.Of(stride))));
        }
    }

    private static Field[] FieldsOf(IEnumerable<Column> columns) =>
        [.. columns.Select(column => new Field(column.Offset, column.Type))];

    /// <summary>Writes a loop that stores each lane's scalar, and leaves the rest of its element alone.</summary>
    private void StoreScalars(Column column, Code[] parts)
    {
        var (staging, size) = (frame.AllocateLanes(column.Type), LaneLayout.StoredBytes(column.Type));
        conversions.Store(staging, parts, column.Type);
        var index = il.Save(Code.Of(0));
        il.While(index.IsLessThan(Code.Of(layout.Columns)), () =>
        {
            foreach (var (row, start) in Rows(column.Port).Index())
            {
                var inPort = start.Offset(index, plan.Strides[column.Port]).Offset(column.Offset);
                var inFrame = staging.Offset(index, size).Offset(row * layout.Columns * size);
                il.Do(inPort.Write(inFrame.Read(column.Type.ElementClrType)));
            }

            il.Assign(index, index.Plus(Code.Of(1)));
        });
    }

    /// <summary>The address of the first element of each row of the batch.</summary>
    private Code[] Rows(int port) =>
    [
        pointers[port],
        .. Enumerable.Range(1, layout.Rows - 1).Select(row => pointers[port].Plus(rowBytes[port].Times(Code.Of(row)))),
    ];
}
