namespace Winter.Kernels;

/// <summary>The ways in which a kernel's samples reach a histogram. Each has its own code.</summary>
internal enum Binning
{
    /// <summary>The code adds to longs: on the processor, to a copy of them for each thread.</summary>
    Direct,

    /// <summary>The longs are too many to copy, so the threads hand their amounts to the <see cref="Tally"/>.</summary>
    Shared,

    /// <summary>The bins are doubles, and every weight goes to the <see cref="Tally"/>.</summary>
    Exact,
}
