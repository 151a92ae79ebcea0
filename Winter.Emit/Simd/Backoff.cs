namespace Winter.Simd;

/// <summary>Decides how many batches the general version does before the speculative one is tried again.</summary>
internal sealed class Backoff
{
    /// <summary>The right edge of one row and the left edge of the next are given up one after the other.</summary>
    private const int ExpectedMisses = 3;

    private const int MaxWaitLog2 = 8;

    private int misses, wait;

    /// <summary>Gives how many of the next batches, or rows, are left to the general version.</summary>
    public int Take(int most)
    {
        int taken = Math.Min(most, wait);
        wait -= taken;
        return taken;
    }

    /// <summary>The wait doubles for as long as the speculative version finishes no batch.</summary>
    public void Note(bool hasFinishedAny, bool hasGivenUp)
    {
        misses = Math.Min((hasFinishedAny ? 0 : misses) + (hasGivenUp ? 1 : 0), ExpectedMisses + MaxWaitLog2);
        wait = hasGivenUp ? 1 << Math.Max(0, misses - ExpectedMisses) : 0;
    }
}
