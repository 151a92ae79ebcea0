using Winter.Runtime;

namespace Winter;

/// <summary>The size of a grid. A length, or a tuple of two or three, converts to it.</summary>
/// <param name="Width">The number of cells along x, which lie next to one another in memory.</param>
/// <param name="Height">The number along y.</param>
/// <param name="Depth">The number along z.</param>
public readonly record struct GridSize(int Width, int Height = 1, int Depth = 1)
{
    /// <summary>All the cells, with the layers one below another. Their number must fit an int.</summary>
    internal KernelRange Range => new(0, 0, Width, Height * Depth, Pitch: Width, GridWidth: Width);

    /// <summary>A row of cells.</summary>
    public static implicit operator GridSize(int length) => new(length);

    /// <summary>A rectangle of cells.</summary>
    public static implicit operator GridSize((int Width, int Height) size) => new(size.Width, size.Height);

    /// <summary>A box of cells.</summary>
    public static implicit operator GridSize((int Width, int Height, int Depth) size) =>
        new(size.Width, size.Height, size.Depth);

    /// <exception cref="ArgumentOutOfRangeException">A side is negative.</exception>
    internal long CountCells()
    {
        ArgumentOutOfRangeException.ThrowIfNegative(Width, "width");
        ArgumentOutOfRangeException.ThrowIfNegative(Height, "height");
        ArgumentOutOfRangeException.ThrowIfNegative(Depth, "depth");
        return long.CreateSaturating(Math.BigMul((long)Width * Height, Depth));
    }
}
