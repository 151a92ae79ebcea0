namespace Winter.Runtime;

/// <summary>
/// What one call, or one thread of a kernel, carries through the functions that need it. It lives in the frame of
/// the entry point, so that nothing is allocated and threads share nothing.
/// </summary>
internal unsafe ref struct RunState
{
    /// <summary>What is left of the step budget. A kernel gives each element this much.</summary>
    public long Steps;

    /// <summary>What is left of the allocation budget. A kernel gives each element this much.</summary>
    public long Bytes;

    /// <summary>Compiled code counts this down, and calls <see cref="Poll"/> when it goes below zero.</summary>
    public int PollCountdown;

    /// <summary>The bins of the running histogram kernel, which belong to this thread.</summary>
    public long* Bins;

    public CancellationToken Cancellation;

    private const int PollInterval = 1024;

    /// <summary>Stops the call if it is to be stopped.</summary>
    public void Poll(FaultSite site)
    {
        PollCountdown = PollInterval;
        Cancellation.ThrowIfCancellationRequested();
    }
}
