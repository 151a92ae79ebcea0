using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Kernels;

/// <summary>
/// Adds a <i>sample</i> to a histogram. The leaves of a sample are a bin and then its weights, one for each channel.
/// Bins are integers so that the order of the additions cannot matter.
/// </summary>
internal static class Scatter
{
    /// <summary>
    /// A millionth is fine enough for colour, and a bin still holds eight million million weights of one.
    /// </summary>
    public const long Unit = 1 << 20;

    /// <summary>Whether the values are an integer and then only numbers.</summary>
    public static bool IsSample(IEnumerable<TypeSymbol> values) =>
        values.FirstOrDefault() is PrimitiveType { IsInteger: true }
        && values.All(value => !TypeLayout.Of(value).HasReferences && IsWeights(value));

    public static int ChannelsOf(int leaves) => Math.Max(1, leaves - 1);

    /// <summary>The number of bins in a histogram, as the datum of the last uniform.</summary>
    public static Datum CountBins(Port bins, int channels)
    {
        long length = bins.Bytes / sizeof(long);
        return length % channels == 0
            ? new Datum((ulong)(length / channels))
            : throw new ArgumentException(
                Invariant($"The histogram's length, {length}, is no multiple of its {channels} channels."));
    }

    /// <summary>Drops a sample whose bin is negative, and faults on one whose bin is too high.</summary>
    public static void Add(IrBuilder builder, Value[] sample, Value binCount)
    {
        var bin = sample[0].Type.ElementBytes < 4 ? builder.Convert(sample[0], IrType.I32) : sample[0];
        Value[] weights = sample.Length > 1 ? sample[1..] : [Constant.Of(1)];
        builder.If(builder.Binary(Op.Le, Constant.Zero(bin.Type), bin), AddWeights, () => []);

        Value[] AddWeights()
        {
            var count = builder.Convert(binCount, bin.Type);
            builder.Check(builder.Binary(Op.Lt, bin, count), FaultKind.IndexOutOfRange, bin, count);
            var first = builder.Binary(Op.Mul, builder.Convert(bin, IrType.I32), Constant.Of(weights.Length));
            for (int i = 0; i < weights.Length; i++)
            {
                var channel = builder.Binary(Op.Add, first, Constant.Of(i));
                builder.Add(Op.Accumulate, [channel, ToFixedPoint(builder, weights[i])], []);
            }

            return [];
        }
    }

    private static bool IsWeights(TypeSymbol type) => type switch
    {
        PrimitiveType primitive => primitive.IsNumeric,
        _ => Members.Of(type) is { } members && members.All(IsWeights),
    };

    // Scaling by a power of two is exact, so no device can round it differently.
    private static Value ToFixedPoint(IrBuilder builder, Value weight) => builder.Convert(
        weight.Type.IsFloat ? builder.Binary(Op.Mul, weight, Constant.Float(weight.Type, Unit)) : weight, IrType.I64);
}
