using Winter.Il;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Kernels;

/// <summary>
/// The scalar code of one block, as <see cref="BlockDefinition.Lay"/> describes it. A block is a launch of one element
/// with no ports: its arguments are the uniforms, and its results replace them from the state on.
/// </summary>
internal sealed unsafe class BlockCode(IrFunction function, int firstResult, Metering metering) : RangeCode
{
    public const string Obstacle = "each sample needs the state that the last one left";

    private readonly Block block = Emit(Pipeline.For(Target.Scalar, metering).Run(function), firstResult);

    private delegate void Block(Datum[] leaves, ref RunState state);

    public override KernelReport Report => new(1, [new KernelFallback(function.Span.ToLocation(), Obstacle)]);

    public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state) =>
        block(uniforms, ref state);

    private static Block Emit(IrFunction function, int firstResult)
    {
        var il = ObjectCode.NewMethod<Block>(function.Name);
        var arguments = DatumCode.Read(il.Argument(0), function.ParameterTypes[2..]);
        var results = new ScalarEmitter(il, function, il.Argument(1), new ScalarCompiler())
            .Inline([Code.Of(0), Code.Of(0), .. arguments]);
        DatumCode.Write(il, il.Argument(0), function.ResultTypes, Array.ConvertAll(results, il.Keep), firstResult);
        il.Return();
        return il.Method.CreateDelegate<Block>();
    }
}
