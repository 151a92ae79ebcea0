using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Runs the batches that the frame's header asks for.</summary>
internal delegate void KernelMethod(object?[] references, nint frame, ref RunState state);
