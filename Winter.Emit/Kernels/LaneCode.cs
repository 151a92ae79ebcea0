using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Simd;

namespace Winter.Kernels;

/// <summary>Computes one element in each SIMD lane.</summary>
internal sealed unsafe class LaneCode(KernelPlan plan, Metering metering) : RangeCode
{
    private readonly SimdKernel kernel = SimdKernel.Compile(plan, metering);

    public override KernelReport Report => new(kernel.Lanes, Places(areFallbacks: true), Places(areFallbacks: false));

    public override (int Width, int Height) Tile => (kernel.TileWidth, kernel.TileHeight);

    public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state)
    {
        nint* atRange = stackalloc nint[plan.Strides.Length];
        for (int i = 0; i < plan.Strides.Length; i++)
        {
            atRange[i] = ports[i] + ((((nint)range.Y * range.Pitch) + range.X) * plan.Strides[i]);
        }

        kernel.Run(new ReadOnlySpan<nint>(atRange, plan.Strides.Length), range, uniforms, ref state);
    }

    private KernelFallback[] Places(bool areFallbacks) =>
    [
        .. kernel.Notes.Where(note => note.IsFallback == areFallbacks)
            .Select(note => new KernelFallback(note.Span.ToLocation(), note.Reason)),
    ];
}
