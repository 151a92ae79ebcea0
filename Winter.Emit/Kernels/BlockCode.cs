using Winter.Il;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Kernels;

/// <summary>
/// The scalar code of one block, as <see cref="BlockDefinition.Lay"/> describes it. A block is a launch of one element
/// with no ports: its arguments are the first of the uniforms, and it writes its results after them.
/// </summary>
internal sealed unsafe class BlockCode(IrFunction function, Metering metering) : RangeCode
{
    public const string Obstacle = "each sample needs the state that the last one left";

    private readonly Block block = Emit(Pipeline.For(Target.Scalar, metering).Run(function));

    private delegate void Block(Datum[] leaves, ref RunState state);

    public override KernelReport Report => new(1, [new KernelFallback(function.Span.ToLocation(), Obstacle)]);

    public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state) =>
        block(uniforms, ref state);

    private static Block Emit(IrFunction function)
    {
        var il = ObjectCode.NewMethod<Block>(function.Name);
        var arguments = DatumCode.Read(il.Argument(0), function.ParameterTypes[2..]);
        var results = new ScalarEmitter(il, function, il.Argument(1), new ScalarCompiler())
            .Inline([Code.Of(0), Code.Of(0), .. arguments]);
        DatumCode.Write(il, il.Argument(0), function.ResultTypes, results, first: arguments.Length);
        il.Return();
        return il.Method.CreateDelegate<Block>();
    }
}
