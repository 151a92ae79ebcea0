using Winter.Runtime;
using Winter.Text;

namespace Winter.Simd;

/// <summary>A kernel's method, and the places in its frame that its caller fills or reads.</summary>
internal sealed record KernelCode(KernelMethod Method, KernelPlan Plan, LaneLayout Layout)
{
    public int[] OutputPorts { get; } = [.. Plan.Outputs.Select(output => output.Port).Distinct()];

    /// <summary>The offset of a pointer for each port.</summary>
    public required int Ports { get; init; }

    /// <summary>For each port, where a batch that is not full is put together.</summary>
    public required int[] Staging { get; init; }

    /// <summary>The lanes of each batch that have an element.</summary>
    public required Place Mask { get; init; }

    public required Place[] Uniforms { get; init; }

    /// <summary>The vectors that the code expects in its frame, each with the eight bytes that it repeats.</summary>
    public required (int Offset, ulong Bits)[] Constants { get; init; }

    /// <summary>Where the values of parked lanes lie.</summary>
    public required int[] SavedRows { get; init; }

    public required int TurnsBetweenLooks { get; init; }

    public required int FrameBytes { get; init; }

    public required int FrameReferences { get; init; }

    /// <summary>Each place that runs lane by lane, and why.</summary>
    public required IReadOnlyList<(TextSpan Span, string Reason)> Fallbacks { get; init; }
}
