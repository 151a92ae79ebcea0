using Winter.Ir;
using Winter.Marshalling;

namespace Winter.Kernels;

/// <summary>The function with which a reduction or a scan makes two results into one.</summary>
/// <param name="Function">From the leaves of two results to those of one.</param>
/// <param name="Partial">How a result waits in the host's type: field by field, with none of its code run.</param>
/// <param name="Result">How it reaches the host in the end.</param>
internal sealed record Combiner(IrFunction Function, Marshaller Partial, Marshaller Result)
{
    /// <summary>How many neighbours a lane can combine by itself: those of three rounds.</summary>
    public const int Group = 8;

    /// <summary>The uniforms of a round that is given only whole pairs.</summary>
    public static Datum[] NoOddElement { get; } = [new(int.MaxValue)];

    private int Size => ClrLayout.SizeOf(Partial.ClrType);

    /// <summary>Runs a launch whose elements are no inputs, so that its faults have no index.</summary>
    public static void Launch(DeviceKernel kernel, KernelLaunch launch)
    {
        try
        {
            kernel.Run(launch);
        }
        catch (WinterRuntimeException fault)
        {
            fault.ElementIndex = null;
            throw;
        }
    }

    /// <summary>
    /// One round: element x of the output combines elements 2x and 2x + 1 of the input. The one uniform is the number
    /// of inputs, and if that is odd the last is passed on as it is.
    /// </summary>
    public KernelLayout LayRound()
    {
        IrType[] parameters = [.. Function.ParameterTypes, IrType.I32];
        var function = KernelLayout.Define(Function, parameters, Function.ResultTypes, (builder, place, given) =>
            builder.If(
                builder.Binary(Op.Lt, place[0], builder.Binary(Op.Shr, given[^1], Constant.Of(1))),
                () => builder.Call(Function, given[..^1]),
                () => given[..Partial.Leaves.Length]));
        return new KernelLayout(function, [2 * Size, Size], PairIn(0), [new(1, Partial)]);
    }

    /// <summary>A kernel whose element is a group of those of a map, and that combines their results.</summary>
    public KernelLayout LayGroups(KernelLayout map)
    {
        IrType[] element = [.. map.Inputs.SelectMany(input => input.Marshaller.Leaves)];
        var members = Enumerable.Range(0, Group);
        IrType[] parameters = [.. members.Skip(1).SelectMany(_ => element), .. map.Function.ParameterTypes[2..]];
        var function = KernelLayout.Define(map.Function, parameters, Function.ResultTypes, (builder, place, given) =>
        {
            var start = builder.Binary(Op.Mul, place[0], Constant.Of(Group));
            return Tree(0, Group);

            Value[] Tree(int first, int count)
            {
                if (count > 1)
                {
                    return builder.Call(Function, [.. Tree(first, count / 2), .. Tree(first + (count / 2), count / 2)]);
                }

                var index = builder.Binary(Op.Add, start, Constant.Of(first));
                var own = given.AsSpan(first * element.Length, element.Length);
                return builder.Call(map.Function, [index, place[1], .. own, .. given[(Group * element.Length)..]]);
            }
        });
        return new KernelLayout(
            function,
            [.. map.Inputs.Select(input => Group * input.HostSize), Size],
            [.. map.Inputs.SelectMany(input => members.Select(i => new Operand(0, input.Marshaller, i)))],
            map.Outputs);
    }

    /// <summary>
    /// The way back from a round, in a scan: from a total in one port and a pair in the next, it makes a pair of that
    /// total and of its combination with the second of the old pair.
    /// </summary>
    public KernelLayout LaySweep()
    {
        var function = KernelLayout.Define(
            Function,
            Function.ParameterTypes,
            Function.ParameterTypes,
            (builder, _, given) => [.. given[..Partial.Leaves.Length], .. builder.Call(Function, given)]);
        return new KernelLayout(function, [Size, 2 * Size, 2 * Size], [new(0, Partial), PairIn(1)[1]], PairIn(2));
    }

    private Operand[] PairIn(int port) => [new(port, Partial), new(port, Partial, index: 1)];
}
