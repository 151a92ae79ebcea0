namespace Winter.Simd;

/// <summary>A kernel's method, and the places in its frame that its caller fills.</summary>
/// <param name="Method">The code.</param>
/// <param name="Ports">The offset of a pointer for each port.</param>
/// <param name="Mask">The lanes of each batch that have an element.</param>
/// <param name="Uniforms">The uniform arguments.</param>
internal sealed record KernelCode(KernelMethod Method, int Ports, Place Mask, Place[] Uniforms);
