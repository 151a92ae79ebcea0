namespace Winter.Gpu.Emission;

/// <summary>
/// The 64-bit words through which the host and a launch talk. A launch works on a <i>batch</i>, a rectangle whose
/// elements are numbered from zero, row by row. After these words come an origin in bytes and a pitch in elements for
/// each port, and then the uniforms.
/// </summary>
internal enum Control
{
    /// <summary>Out: how many elements are listed in <see cref="KernelBuffer.Unfinished"/>.</summary>
    UnfinishedCount,

    /// <summary>In and out: the lowest element that has run out of fuel, or else <see cref="int.MaxValue"/>.</summary>
    FirstStarved,

    /// <summary>Out: whether any element that finished used more than a quarter of its fuel.</summary>
    Hungry,

    /// <summary>In and out: the lowest element that has faulted, or else <see cref="int.MaxValue"/>.</summary>
    FirstFault,

    /// <summary>Out: a fault's site and the numbers in its message. They agree only if one element faulted.</summary>
    FaultSite,
    FaultValue,
    FaultBound,

    /// <summary>Out: how many entries <see cref="KernelBuffer.Deposits"/> has.</summary>
    DepositCount,

    /// <summary>Out: whether a bin has passed the range of a long.</summary>
    Overflowed,

    /// <summary>How many operations the loops of each element may do in this launch.</summary>
    Fuel,

    /// <summary>Which of the programs that share the kernel is to run.</summary>
    Part,

    /// <summary>The step budget of each element.</summary>
    Steps,

    /// <summary>
    /// Whether the elements are those in <see cref="KernelBuffer.Retries"/>, and not the whole batch.
    /// </summary>
    IsRetry,

    /// <summary>The place and the size of the batch.</summary>
    X,
    Y,
    Width,
    Count,

    /// <summary>Where the histogram starts in <see cref="KernelBuffer.Bins"/>.</summary>
    BinsOrigin,
    FirstPort,
}
