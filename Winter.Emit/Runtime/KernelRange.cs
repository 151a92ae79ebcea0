namespace Winter.Runtime;

/// <summary>The elements to compute. Each port points at element (X, Y).</summary>
/// <param name="X">The first column; in a map, the first index.</param>
/// <param name="Y">The first row.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Height">The number of rows.</param>
/// <param name="Pitch">The number of elements from one row of a port to the next.</param>
/// <param name="GridWidth">The width of the whole grid: a fault's element index is <c>y * GridWidth + x</c>.</param>
internal readonly record struct KernelRange(int X, int Y, int Width, int Height, int Pitch, int GridWidth)
{
    public static KernelRange Linear(int start, int count) => new(start, 0, count, 1, 0, 0);
}
