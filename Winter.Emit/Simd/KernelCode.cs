using Winter.Runtime;

namespace Winter.Simd;

/// <summary>A kernel's method, and the places in its frame that its caller fills or reads.</summary>
internal sealed record KernelCode(KernelMethod Method, KernelPlan Plan, LaneLayout Layout)
{
    public int[] OutputPorts { get; } = [.. Plan.Outputs.Select(output => output.Port).Distinct()];

    /// <summary>The method for full batches that may give one up, if the kernel has such a version.</summary>
    public required KernelMethod? Speculative { get; init; }

    /// <summary>The method that runs one element at a time, which is made when it is first needed.</summary>
    public required Lazy<KernelMethod> Scalar { get; init; }

    /// <summary>Whether rows are run by <see cref="Edges"/>.</summary>
    public required bool HasEdges { get; init; }

    /// <summary>Whether every version heeds <see cref="FrameHeader.Overlap"/>.</summary>
    public required bool MayOverlap { get; init; }

    /// <summary>The offset of a pointer for each port.</summary>
    public required int Ports { get; init; }

    /// <summary>For each port, where a batch that is not full is put together.</summary>
    public required int[] Staging { get; init; }

    /// <summary>The lanes of each batch that have an element.</summary>
    public required Place Mask { get; init; }

    public required Place[] Uniforms { get; init; }

    /// <summary>The vectors that the code expects in its frame, each with its bytes.</summary>
    public required (int Offset, byte[] Bytes)[] Constants { get; init; }

    /// <summary>Where the values of parked lanes lie.</summary>
    public required int[] SavedRows { get; init; }

    public required int TurnsBetweenLooks { get; init; }

    public required int FrameBytes { get; init; }

    public required int FrameReferences { get; init; }

    public required IReadOnlyList<Note> Notes { get; init; }

    /// <summary>The frames that no thread is running in.</summary>
    public Spares<ActiveFrame> Spare { get; } = new();
}
