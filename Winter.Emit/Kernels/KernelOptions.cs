namespace Winter;

/// <summary>Where a kernel runs. No option changes its results.</summary>
public sealed record KernelOptions
{
    /// <summary>The most threads that one run uses, the calling thread among them. The default is all cores.</summary>
    public int Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(Threads));
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <summary>The device. The default is <see cref="KernelDevice.Cpu"/>.</summary>
    public KernelDevice Device
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Device));
    } = KernelDevice.Cpu;

    internal static KernelOptions Default { get; } = new();
}
