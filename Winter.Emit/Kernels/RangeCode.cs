using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>Machine code that computes any part of a kernel's range on one thread.</summary>
internal abstract unsafe class RangeCode
{
    public abstract KernelReport Report { get; }

    /// <summary>
    /// The elements of a grid that are computed together. A part that is made of whole tiles wastes no lanes.
    /// </summary>
    public virtual (int Width, int Height) Tile => (1, 1);

    /// <summary>Each port points at element zero, wherever the range starts.</summary>
    public abstract void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state);
}
