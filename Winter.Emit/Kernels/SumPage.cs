using System.Runtime.CompilerServices;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Exact sums for some neighbouring cells of a histogram, so that the order of the additions cannot matter. Each is a
/// long fixed-point number, as in Kulisch's accumulator: limb <c>k</c> counts units of <c>2^(32 k)</c>. A page has only
/// the limbs that its weights have reached, which are one or two unless their scales differ widely.
/// </summary>
internal sealed class SumPage
{
    public const int Cells = 1 << KernelWorker.PageBits;

    private const int LimbBits = 32;
    private const int LimbsPerSum = 128 / LimbBits;

    /// <summary>A row of cells for each limb, from the lowest.</summary>
    private Int128[] limbs = [];
    private int lowest;

    /// <summary>The sums of the infinities and NaNs, which do not depend on their order either.</summary>
    private double[]? unbounded;

    private int Count => limbs.Length / Cells;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int cell, double weight)
    {
        long bits = BitConverter.DoubleToInt64Bits(weight);
        int biased = (int)(bits >> 52) & 0x7FF;
        if (biased == 0x7FF)
        {
            (unbounded ??= new double[Cells])[cell] += weight;
        }
        else if (weight != 0)
        {
            long significand = (bits & ((1L << 52) - 1)) | (biased == 0 ? 0 : 1L << 52);
            long sign = bits >> 63;
            int exponent = Math.Max(biased, 1) - 1075;
            Add(cell, Math.BigMul((significand ^ sign) - sign, 1L << (exponent & (LimbBits - 1))), exponent >> 5);
        }
    }

    /// <summary>Adds an integer of at most 96 bits to a limb.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int cell, Int128 amount, int limb = 0)
    {
        if ((uint)(limb - lowest) >= (uint)Count)
        {
            Reach(limb);
        }

        ref var sum = ref limbs[((limb - lowest) * Cells) + cell];
        sum += amount;
        if ((long)(sum >> 64) is > 1L << 60 or < -1L << 60)
        {
            Carry(cell, limb, ref sum);
        }
    }

    /// <summary>An infinity or a NaN if the cell was given any, and otherwise zero.</summary>
    public double Unbounded(int cell) => unbounded?[cell] ?? 0;

    /// <summary>The sum of the cell's finite weights.</summary>
    public ExactSum SumOf(int cell)
    {
        Span<uint> digits = stackalloc uint[Count + LimbsPerSum];
        bool isNegative = Spell(cell, digits, negates: false) && !Spell(cell, digits, negates: true);
        int end = digits.LastIndexOfAnyExcept(0u) + 1, start = Math.Max(0, end - LimbsPerSum);
        UInt128 magnitude = 0;
        for (int i = end - 1; i >= start; i--)
        {
            magnitude = (magnitude << LimbBits) | digits[i];
        }

        uint sticky = digits[..start].ContainsAnyExcept(0u) ? 1u : 0;
        return new ExactSum(isNegative, magnitude | sticky, (lowest + start) * LimbBits);
    }

    /// <summary>Writes a sum or its negation in two's complement, and tells whether that is negative.</summary>
    private bool Spell(int cell, Span<uint> digits, bool negates)
    {
        Int128 carry = 0;
        for (int i = 0; i < digits.Length; i++, carry >>= LimbBits)
        {
            var limb = i < Count ? limbs[(i * Cells) + cell] : 0;
            carry += negates ? -limb : limb;
            digits[i] = (uint)carry;
        }

        return carry < 0;
    }

    private void Carry(int cell, int limb, ref Int128 sum)
    {
        var carry = sum >> LimbBits;
        sum &= uint.MaxValue;
        Add(cell, carry, limb + 1);
    }

    private void Reach(int limb)
    {
        lowest = Count == 0 ? limb : lowest;
        int first = Math.Min(lowest, limb);
        var wider = new Int128[(Math.Max(lowest + Count, limb + 1) - first) * Cells];
        limbs.CopyTo(wider, (lowest - first) * Cells);
        (limbs, lowest) = (wider, first);
    }
}
