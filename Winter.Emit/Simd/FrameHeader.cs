using System.Runtime.InteropServices;

namespace Winter.Simd;

/// <summary>
/// The start of a kernel's frame: what the running code and its caller tell each other.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FrameHeader
{
    /// <summary>The first column of the running batch. The code keeps it up to date.</summary>
    public int X;
    public int Y;

    /// <summary>The number of batches to run, side by side.</summary>
    public int Batches;

    /// <summary>
    /// If this is not zero, code that may do so runs one batch more, which begins so far before the last one's end.
    /// </summary>
    public int Overlap;

    /// <summary>The lane that scalar code last ran for, to which a fault then belongs.</summary>
    public int Lane;

    /// <summary>Whether the speculative version has stopped before the batch at <see cref="X"/> was done.</summary>
    public bool HasGivenUp;

    /// <summary>The number of elements from one row of a port to the next.</summary>
    public long Pitch;

    /// <summary>What each element may spend.</summary>
    public long Steps;
    public long Bytes;

    public Parking Parking;

    /// <summary>Called with no batches, the code only says here where on the stack it would keep a vector.</summary>
    public nint VectorOnStack;
}
