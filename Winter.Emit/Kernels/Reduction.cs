using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Marshalling;

namespace Winter.Kernels;

/// <summary>
/// Maps the inputs and combines the results in rounds of neighbouring pairs. Any aligned run of inputs whose length is
/// a power of two is a whole branch of that tree, so a device may take the inputs in such runs of whatever size suits
/// it.
/// </summary>
internal abstract class Reduction<T>
{
    protected static int Size => Unsafe.SizeOf<T>();

    /// <summary>Reduces one or more inputs, which fill the port.</summary>
    public abstract T Run(KernelLaunch launch, Port input, int count);

    /// <summary>
    /// One round: element x of the output combines elements 2x and 2x + 1 of the input. The one uniform is the number
    /// of inputs, and if that is odd the last is passed on as it is.
    /// </summary>
    public static KernelLayout LayRound(IrFunction combine, Marshaller element)
    {
        var builder = new IrBuilder { Span = combine.Span };
        IrType[] parameterTypes = [IrType.I32, IrType.I32, .. combine.ParameterTypes, IrType.I32];
        var function = builder.Define(
            new IrFunction(combine.Name, combine.Span, parameterTypes, combine.ResultTypes),
            parameters => builder.If(
                builder.Binary(Op.Lt, parameters[0], builder.Binary(Op.Shr, parameters[^1], Constant.Of(1))),
                () => builder.Call(combine, parameters[2..^1]),
                () => parameters[2..(2 + element.Leaves.Length)]));
        Operand[] pair = [new(0, element), new(0, element, index: 1)];
        return new KernelLayout(function, [2 * Size, Size], pair, new Operand(1, element));
    }
}
