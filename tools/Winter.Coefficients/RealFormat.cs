using System.Globalization;

namespace Winter.Coefficients;

/// <summary>One of Winter's two floating-point types.</summary>
/// <param name="Name">The type's name in Winter.</param>
/// <param name="Width">Its size in bits.</param>
/// <param name="Digits">The bits of its significand, the implicit one included.</param>
/// <param name="MaxExponent">The binade of its largest number.</param>
internal sealed record RealFormat(string Name, int Width, int Digits, int MaxExponent)
{
    public static RealFormat Float { get; } = new("float", 32, 24, 127);

    public static RealFormat Double { get; } = new("double", 64, 53, 1023);

    public static IReadOnlyList<RealFormat> Both { get; } = [Float, Double];

    /// <summary>The binade of the smallest subnormal number.</summary>
    public int MinExponent => 2 - MaxExponent - Digits;

    public static RealFormat Named(string name) => Both.Single(format => format.Name == name);

    public T Choose<T>(T forFloat, T forDouble) => Width == 32 ? forFloat : forDouble;

    /// <summary>The nearest number of this type.</summary>
    public double Round(double value) => Choose((float)value, value);

    /// <summary>The shortest Winter literal of the nearest number of this type.</summary>
    public string Literal(BigFloat value)
    {
        var rounded = value.RoundToBits(Digits).ToDouble();
        var text = Choose<IFormattable>((float)rounded, rounded).ToString("R", CultureInfo.InvariantCulture);
        var point = text.Contains('.') || text.Contains('E') ? "" : ".0";
        return text.Replace('E', 'e') + point + Name[0];
    }
}
