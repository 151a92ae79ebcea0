using Winter.Ir;
using Winter.Kernels;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Semantics;
using Column = Winter.Runtime.Column;

namespace Winter.Testing;

/// <summary>
/// Runs a test as a kernel. Each element loads its own copy of the arguments that are of fixed size, so the code cannot
/// know that the lanes agree. A result that no port can hold is handed to a host function, lane by lane.
/// </summary>
internal sealed class TestKernel
{
    /// <summary>Fewer than any kernel has lanes, so that some lanes are always idle.</summary>
    private const int OddElements = 3;

    private readonly TestCall call;
    private readonly bool[] isVarying;
    private readonly List<WinterValue> handedOver = [];

    public TestKernel(TestCall call)
    {
        this.call = call;
        var layouts = call.Function.Parameters.Select(parameter => TypeLayout.Of(parameter.Type));
        isVarying = [.. layouts.SelectMany(layout => layout.Leaves.Select(_ => !layout.HasReferences))];
        HandsOver = TypeLayout.Of(call.Function.ReturnType).HasReferences;

        var (inputs, uniforms) = Separate(call.Entry.ParameterTypes);
        IrType[] outputs = HandsOver ? [] : call.Entry.ResultTypes;
        var function = new IrFunction(
            call.Entry.Name, call.Entry.Span, [IrType.I32, IrType.I32, .. inputs, .. uniforms], outputs);
        var builder = new IrBuilder { Span = function.Span };
        int firstUniform = 2 + inputs.Length;
        builder.Define(function, all => Body(builder, new(all[2..firstUniform]), new(all[firstUniform..])));
        int[] strides = [StrideOf(inputs), StrideOf(outputs)];
        Plan = new KernelPlan(function, IsGrid: false, strides, ColumnsOf(0, inputs), ColumnsOf(1, outputs));
    }

    /// <summary>Port 0 has the inputs and port 1 the outputs, in eight bytes each.</summary>
    public KernelPlan Plan { get; }

    /// <summary>Whether the result goes to a host function, which only the CPU can call.</summary>
    public bool HandsOver { get; }

    /// <summary>Runs what a device made of the plan, and gives the result of each element.</summary>
    public unsafe IReadOnlyList<WinterValue> Run(DeviceKernel kernel, CancellationToken cancellation)
    {
        // What runs lane by lane takes its whole time for each element, and more elements would show nothing new.
        int count = OddElements + (kernel.Report.Fallbacks.Count == 0 ? kernel.Report.Lanes : 0);
        var (varying, uniforms) = Separate(call.Arguments);
        var element = varying.DefaultIfEmpty().Select(leaf => leaf.Bits);
        ulong[] inputs = [.. Enumerable.Repeat(element, count).SelectMany(copy => copy)];
        ulong[] outputs = new ulong[count * Plan.Strides[1] / sizeof(ulong)];
        handedOver.Clear();
        fixed (ulong* from = inputs, to = outputs)
        {
            kernel.Run(new KernelLaunch(uniforms, null, call.Scope.Limits.DeadlineFromNow(), cancellation)
            {
                Ports =
                [
                    new Port(null, (nint)from, count * Plan.Strides[0]),
                    new Port(null, (nint)to, count * Plan.Strides[1]),
                ],
                Range = KernelRange.Linear(0, count),
            });
        }

        return HandsOver
            ? handedOver.Count == count
                ? handedOver
                : throw new InvalidOperationException("The kernel did not give one result for each element.")
            : [.. outputs.Chunk(outputs.Length / count).Select(Read)];
    }

    private static int StrideOf(IrType[] leaves) => Math.Max(1, leaves.Length) * sizeof(ulong);

    private static Column[] ColumnsOf(int port, IrType[] leaves) =>
        [.. leaves.Select((type, i) => new Column(port, i * sizeof(ulong), type))];

    private WinterValue Read(ulong[] element) =>
        call.Hold(
            [.. Plan.Outputs.Zip(element, (column, bits) => Datum.Wrap(column.Type.Kind, bits))],
            CompiledCodec.Instance);

    private (T[] Varying, T[] Uniform) Separate<T>(T[] leaves) =>
        ([.. leaves.Where((_, i) => isVarying[i])], [.. leaves.Where((_, i) => !isVarying[i])]);

    private Value[] Body(IrBuilder builder, Queue<Value> inputs, Queue<Value> uniforms)
    {
        var results = builder.Call(
            call.Entry, Array.ConvertAll(isVarying, varies => (varies ? inputs : uniforms).Dequeue()));
        if (!HandsOver)
        {
            return results;
        }

        var (method, target) = HostDefinition.Unwrap(Receive);
        var receive = new HostDefinition("receive", method, target, HostSignature.Of(method)!, IsPure: false, Cost: 0);
        var type = new FunctionType([call.Function.ReturnType], PrimitiveType.Bool);
        builder.Add(Op.CallHost, results, [IrType.Bool], receive.As(type));
        return [];
    }

    private bool Receive(WinterValue result)
    {
        handedOver.Add(result);
        return true;
    }
}
