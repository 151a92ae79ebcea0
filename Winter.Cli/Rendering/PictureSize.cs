using System.Globalization;
using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

internal readonly record struct PictureSize(int Width, int Height)
{
    /// <summary>The widest picture that most viewers open.</summary>
    public const int MaxSide = 32_768;

    /// <summary>Drawing and encoding a picture this large takes about a gigabyte.</summary>
    public const int MaxPixels = 8_000 * 8_000;

    public int Pixels => Width * Height;

    public static PictureSize Parse(string text)
    {
        if (text.Split('x', 'X', '×') is not [var across, var down] || (Side(across), Side(down)) is not ( >= 1, >= 1))
        {
            throw new UsageException($"--size takes a width and a height, such as 1920x1080, and not `{text}`");
        }

        var (width, height) = (Side(across), Side(down));
        return Math.Max(width, height) <= MaxSide && width * height <= MaxPixels
            ? new PictureSize((int)width, (int)height)
            : throw new UsageException(
                $"--size {text} is too large: the limits are {MaxSide} a side and {MaxPixels / 1_000_000} megapixels");

        static double Side(string digits) =>
            double.TryParse(digits.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out double side) ? side : 0;
    }

    public override string ToString() => $"{Width}x{Height}";
}
