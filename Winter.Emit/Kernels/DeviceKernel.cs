using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>A <see cref="KernelPlan"/> that a device has compiled. Many threads may run it at once.</summary>
internal abstract class DeviceKernel
{
    public abstract KernelReport Report { get; }

    /// <summary>
    /// Returns when the outputs are written. Of several faults, throws the one with the lowest element index.
    /// </summary>
    public abstract void Run(KernelLaunch launch);
}

/// <summary>Memory that belongs to a device.</summary>
internal abstract class DeviceMemory : IDisposable
{
    /// <summary>Fills the first elements, which have the type that the memory was allocated for.</summary>
    public abstract void Write<T>(ReadOnlySpan<T> source);

    /// <summary>Reads the first elements.</summary>
    public abstract void Read<T>(Span<T> target);

    public abstract void Dispose();
}

/// <summary>
/// The elements behind one port of a plan: pinned memory of the host's, or a stretch of the device's.
/// </summary>
/// <param name="Memory">The device's memory, or null for the host's.</param>
/// <param name="Start">The offset into <paramref name="Memory"/> in bytes, or else the address.</param>
/// <param name="Bytes">The size.</param>
internal readonly record struct Port(DeviceMemory? Memory, nint Start, long Bytes)
{
    public Port Slice(long offset, long bytes) => new(Memory, Start + (nint)offset, bytes);

    public bool Overlaps(Port other) =>
        Memory == other.Memory && Start < other.Start + other.Bytes && other.Start < Start + Bytes;
}

/// <summary>One run of a kernel.</summary>
/// <param name="Uniforms">The leaves of the uniforms. A buffer among them may be the host's own array.</param>
/// <param name="Context">The host's context, boxed if it is a struct.</param>
/// <param name="Deadline">As <see cref="RunLimits.DeadlineFromNow"/> gave it.</param>
/// <param name="Cancellation">Stops the run.</param>
internal sealed record KernelLaunch(Datum[] Uniforms, object? Context, long Deadline, CancellationToken Cancellation)
{
    /// <summary>Each starts at element zero of the whole map or grid, wherever the range starts.</summary>
    public Port[] Ports { get; init; } = [];

    /// <summary>The elements to compute. There is at least one.</summary>
    public KernelRange Range { get; init; }

    /// <summary>The 64-bit bins that <see cref="Op.Accumulate"/> adds to. They keep what they held before.</summary>
    public Port Bins { get; init; }

    /// <summary>How many times each element goes round the loop of an orbit: a hint for dividing the work.</summary>
    public int StepsPerElement { get; init; } = 1;
}
