using Winter.Ir;

namespace Winter.Kernels;

/// <summary>
/// The elements behind one port of a plan: pinned memory of the host's, or a stretch of the device's.
/// </summary>
/// <param name="Memory">The device's memory, or null for the host's.</param>
/// <param name="Start">The offset into <paramref name="Memory"/> in bytes, or else the address.</param>
/// <param name="Bytes">The size.</param>
internal readonly record struct Port(DeviceMemory? Memory, nint Start, long Bytes)
{
    /// <summary>Whether it is a buffer of the host's elements, which may not be as the device packs them.</summary>
    public bool IsUnpacked { get; init; }

    /// <summary>The device's memory, from its start, as a leaf of a uniform.</summary>
    public Datum AsLeaf => Datum.OfReference(Memory!.AsLeaf);

    public Port Slice(long offset, long bytes) => this with { Start = Start + (nint)offset, Bytes = bytes };

    public bool Overlaps(in Port other) =>
        Memory == other.Memory && Start < other.Start + other.Bytes && other.Start < Start + Bytes;
}
