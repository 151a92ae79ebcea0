namespace Winter.Ir;

/// <summary>
/// The detail of an <see cref="Op.Slot"/> that is no memory of the frame's, but the kernel's own element of a port. Its
/// indices are offsets in bytes. Through these a plan for a GPU reads and writes arrays that are too large to flatten.
/// </summary>
/// <param name="Port">The port.</param>
/// <param name="IsOutput">Whether it is written. Otherwise it is only read.</param>
/// <param name="IsAligned">Whether the address of each number is a multiple of its size.</param>
internal sealed record Window(int Port, bool IsOutput, bool IsAligned) : IDetail;
