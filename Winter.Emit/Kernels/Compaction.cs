using Winter.Ir;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Kernels;

/// <summary>
/// Gathers the flagged elements of a buffer without leaving its device. A scan counts the flags, and then each word of
/// the output searches those counts for the element that it comes from.
/// </summary>
internal sealed class Compaction
{
    private readonly DeviceKernel widen;
    private readonly Scan<int> scan;
    private readonly DeviceKernel gather;
    private readonly ScratchMemory scratch;
    private readonly int wordsPerElement;

    /// <param name="model">Gives the kernels their name and their place in the source.</param>
    /// <param name="size">The size of an element.</param>
    /// <param name="settings">The device.</param>
    public Compaction(IrFunction model, int size, KernelSettings settings)
    {
        var (flag, counter) = (Number(PrimitiveType.Bool), Number(PrimitiveType.Int32));
        var word = size % sizeof(int) == 0 ? counter : Number(PrimitiveType.UInt8);
        (scratch, wordsPerElement) = (new ScratchMemory(settings.Device), size / word.Leaves[0].ElementBytes);
        var toInt = KernelLayout.Define(model, flag.Leaves, counter.Leaves, (builder, _, given) =>
            [builder.Select(given[0], Constant.Of(1), Constant.Of(0))]);
        var adder = new IrBuilder { Span = model.Span };
        var plus = adder.Define(
            new IrFunction(model.Name, model.Span, [IrType.I32, IrType.I32], [IrType.I32]),
            pair => [adder.Binary(Op.Add, pair[0], pair[1])]);
        widen = settings.Compile(KernelLayout.Of(toInt, [flag], [counter]));
        scan = new Scan<int>(new Combiner(plus, counter, counter), settings);
        gather = settings.Compile(KernelLayout.Of(DefineGather(model, word.Leaves[0]), [], [word]));
    }

    /// <summary>Gives the number of flagged elements, and writes them only if the output has room.</summary>
    public unsafe int Run(KernelLaunch launch, Port input, Port flags, int count, Port output, int room)
    {
        using var counts = scratch.Take((long)count * sizeof(int));
        int kept = 0;
        Combiner.Launch(widen, launch.Over(count, [], flags, counts.Port));
        scan.Run(launch, counts.Port, count);
        scan.Copy(launch, counts.Port, count - 1, new Port(null, (nint)(&kept), sizeof(int)));
        if (kept > 0 && kept <= room)
        {
            // A device reads its own copy of a uniform, so the output may be the input.
            Datum[] uniforms = [new((ulong)count), counts.Port.AsLeaf, input.AsLeaf];
            Combiner.Launch(gather, launch.Over(kept * wordsPerElement, uniforms, output));
        }

        return kept;
    }

    /// <summary>Whether every word of so many elements has an index.</summary>
    public bool Takes(int count) => (long)count * wordsPerElement <= int.MaxValue;

    private static Marshaller Number(PrimitiveType type) =>
        Marshallers.For(type, NaturalTypes.InClr(type), Direction.Stored)!;

    /// <summary>The uniforms are the number of inputs, how many flags there are up to each, and their words.</summary>
    private IrFunction DefineGather(IrFunction model, IrType word) => KernelLayout.Define(
        model, [IrType.I32, IrType.BufferOf(IrType.I32), IrType.BufferOf(word)], [word], (builder, place, given) =>
        {
            var (one, words) = (Constant.Of(1), Constant.Of(wordsPerElement));
            var wanted = builder.Binary(Op.Div, place[0], words);
            var source = builder.Loop([Constant.Of(0), given[0]], [IrType.I32], range =>
            {
                var (low, high) = (range[0], range[1]);
                builder.ExitUnless(builder.Binary(Op.Lt, low, high), low);
                var half = builder.Binary(Op.Shr, builder.Binary(Op.Sub, high, low), one);
                var middle = builder.Binary(Op.Add, low, half);
                var isBefore = builder.Binary(Op.Le, builder.Load(given[1], middle, IrType.I32), wanted);
                var next = builder.Binary(Op.Add, middle, one);
                return [builder.Select(isBefore, next, low), builder.Select(isBefore, high, middle)];
            })[0];
            var (first, offset) = (builder.Binary(Op.Mul, source, words), builder.Binary(Op.Rem, place[0], words));
            return [builder.Load(given[2], builder.Binary(Op.Add, first, offset), word)];
        });
}
