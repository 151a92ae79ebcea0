using ILGPU;
using Winter.Il;
using Winter.Runtime;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>
/// Emits the method that each thread starts in: it finds its element, loads the inputs, computes, and then either
/// stores the outputs or tells the host why it could not.
/// </summary>
internal sealed class EntryEmitter
{
    private readonly Callees callees;
    private readonly KernelWriter il;
    private readonly KernelPlan plan;
    private readonly Frame frame;
    private readonly Local element;
    private readonly Local column;
    private readonly Local row;

    private EntryEmitter(Callees callees, KernelWriter il)
    {
        (this.callees, this.il, plan) = (callees, il, callees.Program.Plan);
        var steps = callees.Program.CountsSteps ? il.Locals.Take(typeof(long)) : null;
        frame = new Frame(
            il, ViewOf(KernelBuffer.Control), ViewOf(KernelBuffer.Data), il.Locals.Take(typeof(long)), steps);
        element = il.Locals.Take(typeof(int));
        (column, row) = (il.Locals.Take(typeof(int)), il.Locals.Take(typeof(int)));
    }

    public static Type[] ParameterTypes(KernelPlan plan) =>
        [typeof(Index1D), .. Enumerable.Repeat(View.Type, (int)KernelBuffer.FirstPort + plan.Strides.Length)];

    public static int ArgumentOf(KernelBuffer buffer) => 1 + (int)buffer;

    public static void Emit(Callees callees, KernelWriter il) => new EntryEmitter(callees, il).Emit();

    private void Emit()
    {
        FindElement();
        foreach (var (meter, word) in frame.Meters.Zip([Control.Fuel, Control.Steps]))
        {
            il.Assign(meter, frame.Read<long>(word));
        }

        var program = callees.Program;
        var progress = program.Records.Words > 0 ? new Progress(frame, element) : null;
        var ports = new PortCode(frame, plan, row, column);
        var emitter = new FunctionEmitter(callees, program.Root, frame) { Progress = progress, Ports = ports };
        var results = emitter.Inline(Arguments(ports));
        foreach (var (output, result) in plan.Outputs.Zip(results))
        {
            ports.Store(output, result);
        }

        if (program.Work.Loops(program.Root))
        {
            var allowance = il.Save(frame.Read<long>(Control.Fuel));
            il.When(Less(allowance >> 2, allowance - frame.Fuel), () => Raise(Control.Hungry));
        }

        il.Return();
        frame.OnStop(() => ReportStop(progress));
    }

    private void FindElement()
    {
        var thread = il.Save(
            Code.Call(typeof(Intrinsics), nameof(Intrinsics.ThreadOf), Code.Argument(0, typeof(Index1D))));
        il.IfElse(
            frame.Read<int>(Control.IsRetry),
            () => il.Assign(element, ViewOf(KernelBuffer.Retries).Load(typeof(int), Cast<long>(thread) << 2)),
            () => il.Assign(element, Hide(thread)));

        var width = il.Save(frame.Read<int>(Control.Width));
        il.Assign(row, plan.IsGrid ? element / width : Int(0));
        il.Assign(column, element - (row * width));
    }

    private Code[] Arguments(PortCode ports) =>
    [
        frame.Read<int>(Control.X) + column,
        frame.Read<int>(Control.Y) + row,
        .. plan.Inputs.Select(ports.Load),
        .. callees.Program.Root.ParameterTypes.Skip(plan.FirstUniform).Select((type, index) =>
            frame.Control.Load(TypeOf(type), Frame.Offset(ControlWords.Uniform(plan.Strides.Length, index)))),
    ];

    private void ReportStop(Progress? progress)
    {
        il.If(Equal(frame.Fuel, Long(Frame.Faulted)), () =>
        {
            // The host runs it once more, alone, to learn the details.
            progress?.RecordAttempt();
            frame.Control.AtomicMin(Frame.Offset(Control.FirstFault), element);
            il.Return();
        });

        il.When(Less(Long(Frame.Paused), frame.Fuel), () =>
        {
            progress?.RecordAttempt();
            frame.Control.AtomicMin(Frame.Offset(Control.FirstStarved), element);
        });

        var place = frame.Control.AtomicAdd(Frame.Offset(Control.UnfinishedCount), Int(1));
        ViewOf(KernelBuffer.Unfinished).Store(Cast<long>(place) << 2, element);
        il.Return();
    }

    // Reading first spares the cores of a CPU from fighting over the word.
    private void Raise(Control flag) => il.When(Not(frame.Read<int>(flag)), () => frame.Write(flag, Int(1)));

    private View ViewOf(KernelBuffer buffer) => new(il, ArgumentOf(buffer));
}
