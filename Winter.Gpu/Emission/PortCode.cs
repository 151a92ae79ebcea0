using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>The code that reads and writes a thread's own element of each port.</summary>
internal sealed class PortCode
{
    private readonly KernelWriter il;
    private readonly int[] strides;
    private readonly Local[] starts;

    /// <summary>Writes the code that finds the element in that row and column of the batch.</summary>
    public PortCode(Frame frame, KernelPlan plan, Code row, Code column)
    {
        (il, strides) = (frame.Il, plan.Strides);
        starts = new Local[strides.Length];
        foreach (var (port, stride) in strides.Index())
        {
            var index = (Cast<long>(row) * frame.Read<long>(ControlWords.Pitch(port))) + Cast<long>(column);
            starts[port] = il.Save(frame.Read<long>(ControlWords.Origin(port)) + (index * Long(stride)));
        }
    }

    public Code Load(Column input) => Load(WindowOn(input, isOutput: false), input.Type, Long(input.Offset));

    public void Store(Column output, Code value) =>
        Store(WindowOn(output, isOutput: true), output.Type, Long(output.Offset), value);

    public Code Load(Window window, IrType type, Code offset) => window.IsAligned
        ? ViewOf(window).Load(type, Locate(window, offset))
        : ViewOf(window).LoadUnaligned(type, Locate(window, offset));

    public void Store(Window window, IrType type, Code offset, Code value)
    {
        if (window.IsAligned)
        {
            ViewOf(window).Store(type, Locate(window, offset), value);
        }
        else
        {
            ViewOf(window).StoreUnaligned(type, Locate(window, offset), value);
        }
    }

    private Window WindowOn(Column field, bool isOutput) =>
        new(field.Port, isOutput, IsAligned: (field.Offset | strides[field.Port]) % field.Type.ElementBytes == 0);

    private Code Locate(Window window, Code offset) => starts[window.Port] + Cast<long>(offset);

    private View ViewOf(Window window) => new(il, EntryEmitter.ArgumentOf(KernelBuffer.FirstPort + window.Port));
}
