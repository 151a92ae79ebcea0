using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>A range cut into rectangles of whole tiles, numbered in the order of their first elements.</summary>
internal readonly struct Chunks
{
    private readonly KernelRange range;
    private readonly int width;
    private readonly int height;
    private readonly long perBand;

    /// <summary>Cuts <paramref name="range"/> into chunks of about <paramref name="size"/> elements.</summary>
    public Chunks(KernelRange range, (int Width, int Height) tile, int size)
    {
        this.range = range;
        int rows = Math.Min(tile.Height, range.Height);
        width = Math.Min(RoundUp(size / rows, tile.Width), range.Width);
        height = width < range.Width ? rows : Math.Min(RoundUp(size / width, tile.Height), range.Height);
        perBand = (range.Width + (long)width - 1) / width;
        Count = perBand * ((range.Height + (long)height - 1) / height);
    }

    public long Count { get; }

    public KernelRange this[long index]
    {
        get
        {
            var (x, y) = ((int)(index % perBand * width), (int)(index / perBand * height));
            return range with
            {
                X = range.X + x,
                Y = range.Y + y,
                Width = Math.Min(width, range.Width - x),
                Height = Math.Min(height, range.Height - y),
            };
        }
    }

    private static int RoundUp(int count, int unit) => Math.Max(1, (count + unit - 1) / unit) * unit;
}
