using Winter.Ir;

namespace Winter.Runtime;

/// <summary>One scalar of each element of a port, at a byte offset within the element.</summary>
internal readonly record struct Column(int Port, int Offset, IrType Type);

/// <summary>
/// A kernel as any device sees it. A <i>port</i> is one of the host's spans, with an element for each invocation.
/// </summary>
/// <param name="Function">
/// Lowered IR with split vectors, from (x, y, inputs..., uniforms...) to the outputs. In a map, x is the index and y is 0.
/// </param>
/// <param name="IsGrid">Whether elements that are close in two dimensions are likely to take the same path.</param>
/// <param name="Strides">The size of an element of each port.</param>
/// <param name="Inputs">Where the inputs come from.</param>
/// <param name="Outputs">Where the results go.</param>
internal sealed record KernelPlan(IrFunction Function, bool IsGrid, int[] Strides, Column[] Inputs, Column[] Outputs)
{
    /// <summary>The index of the first uniform among the function's parameters.</summary>
    public int FirstUniform => 2 + Inputs.Length;
}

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
