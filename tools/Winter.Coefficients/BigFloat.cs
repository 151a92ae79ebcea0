using System.Numerics;

namespace Winter.Coefficients;

/// <summary>
/// A number <c>Significand * 2^Exponent</c> of <see cref="Precision"/> bits. It is built on integers alone, so it gives
/// the same digits on every machine.
/// </summary>
internal readonly struct BigFloat
{
    /// <summary>Enough to fit a polynomial to a difference that cancels 50 bits, and still solve for 60 more.</summary>
    public const int Precision = 192;

    public BigFloat(BigInteger significand, int exponent)
    {
        var excess = Math.Max(0, (int)significand.GetBitLength() - Precision);
        Significand = significand >> excess;
        Exponent = significand.IsZero ? 0 : exponent + excess;
    }

    public BigInteger Significand { get; }

    public int Exponent { get; }

    public int Sign => Significand.Sign;

    /// <summary>The n for which 2^n &lt;= |this| &lt; 2^(n + 1).</summary>
    public int Binade => Exponent + (int)BigInteger.Abs(Significand).GetBitLength() - 1;

    public static implicit operator BigFloat(double value)
    {
        if (!double.IsFinite(value))
        {
            throw new ArgumentOutOfRangeException(nameof(value), value, "A BigFloat is finite.");
        }

        var exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new BigFloat((long)Math.ScaleB(value, -exponent), exponent);
    }

    public static BigFloat operator -(BigFloat x) => new(-x.Significand, x.Exponent);

    public static BigFloat operator +(BigFloat a, BigFloat b)
    {
        if (a.Sign == 0 || b.Sign == 0)
        {
            return a.Sign == 0 ? b : a;
        }

        var (coarse, fine) = a.Exponent >= b.Exponent ? (a, b) : (b, a);
        var gap = coarse.Exponent - fine.Exponent;
        return gap > 2 * Precision ? coarse : new((coarse.Significand << gap) + fine.Significand, fine.Exponent);
    }

    public static BigFloat operator -(BigFloat a, BigFloat b) => a + -b;

    public static BigFloat operator *(BigFloat a, BigFloat b) =>
        new(a.Significand * b.Significand, a.Exponent + b.Exponent);

    public static BigFloat operator /(BigFloat a, BigFloat b)
    {
        var shift = Precision + (int)(b.Significand.GetBitLength() - a.Significand.GetBitLength());
        return new((a.Significand << shift) / b.Significand, a.Exponent - shift - b.Exponent);
    }

    public static bool operator <(BigFloat a, BigFloat b) => (a - b).Sign < 0;

    public static bool operator >(BigFloat a, BigFloat b) => b < a;

    public BigFloat Abs() => Sign < 0 ? -this : this;

    public BigFloat TimesPowerOfTwo(int power) => new(Significand, Exponent + power);

    /// <summary>The nearest integer, with halves rounded up.</summary>
    public BigInteger Round() => Exponent >= 0 ? Significand << Exponent : ((Significand >> (-Exponent - 1)) + 1) >> 1;

    /// <summary>The nearest multiple of 2^<paramref name="power"/>.</summary>
    public BigFloat RoundToMultiple(int power) => new(TimesPowerOfTwo(-power).Round(), power);

    /// <summary>The nearest number that has at most so many significant bits.</summary>
    public BigFloat RoundToBits(int bits) => RoundToMultiple(Binade - bits + 1);

    public double ToDouble()
    {
        var rounded = RoundToBits(53);
        return Math.ScaleB((long)rounded.Significand, rounded.Exponent);
    }
}
