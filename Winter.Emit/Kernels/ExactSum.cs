namespace Winter.Kernels;

/// <summary>
/// A sum, as <c>Magnitude * 2^Exponent</c>. The magnitude has all of its bits, or else at least the first 97, of which
/// the last is set if any further one is. That is all that rounding needs.
/// </summary>
internal readonly record struct ExactSum(bool IsNegative, UInt128 Magnitude, int Exponent)
{
    private int Bits => 128 - (int)UInt128.LeadingZeroCount(Magnitude);

    /// <summary>The nearest double, or the even one of two.</summary>
    public double ToDouble()
    {
        // Only the conversion rounds. A sum of doubles that is subnormal is itself a double.
        int dropped = Math.Max(0, Bits - 63);
        long kept = (long)(Magnitude >> dropped) | ((int)UInt128.TrailingZeroCount(Magnitude) < dropped ? 1L : 0);
        return Math.ScaleB(IsNegative ? -kept : kept, Exponent + dropped);
    }

    /// <summary>The integer nearest to the sum times <c>2^scale</c>, or null if that is far beyond a long.</summary>
    public Int128? ToInteger(int scale)
    {
        int shift = Exponent + scale;
        if (Magnitude != 0 && Bits + shift > 65)
        {
            return null;
        }

        var rounded = shift >= 0 ? Magnitude << shift : Bits + shift < 0 ? 0 : ((Magnitude >> (-shift - 1)) + 1) >> 1;
        return IsNegative ? -(Int128)rounded : (Int128)rounded;
    }
}
