using Winter.Ir;

namespace Winter.Runtime;

/// <summary>
/// A kernel as any device sees it. A <i>port</i> is one of the host's spans, with an element for each invocation.
/// </summary>
/// <param name="Function">
/// Lowered IR with split vectors, from (x, y, inputs..., uniforms...) to the outputs. In a map, x is the index and y is
/// 0.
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
