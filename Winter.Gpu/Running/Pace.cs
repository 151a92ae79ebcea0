namespace Winter.Gpu.Running;

/// <summary>
/// How much one launch may do, in operations of the IR. Counting work rather than timing it keeps even the first launch
/// short, whatever its elements turn out to need.
/// </summary>
/// <param name="PerLaunch">The most that all the elements of a launch may do together.</param>
/// <param name="PerElement">The most that one element may do.</param>
internal sealed record Pace(long PerLaunch, long PerElement)
{
    /// <summary>The least fuel that an element is given, which is enough for most.</summary>
    public const long MinFuel = 1 << 12;

    /// <summary>How much more fuel an element gets each time that it starts again.</summary>
    public const int Growth = 4;

    /// <summary>
    /// One thread of a GPU is slow, so an element gets no more than this until it has shown that it needs it.
    /// </summary>
    private const long MaxUnaskedFuel = 1 << 22;

    /// <summary>
    /// Sized for a weak GPU, with 10^11 operations a second in all and 3 x 10^8 in one thread, to stay within the two
    /// seconds that Windows' watchdog allows.
    /// </summary>
    public static Pace Gpu { get; } = new(PerLaunch: 1L << 34, PerElement: 1L << 28);

    /// <summary>A processor has few threads, and no watchdog.</summary>
    public static Pace Processor { get; } = new(PerLaunch: 1L << 28, PerElement: 1L << 34);

    /// <summary>How many elements that each do so much fit in a launch.</summary>
    public int ElementsFor(long operations) => (int)Math.Clamp(PerLaunch / operations, 1, int.MaxValue);

    /// <summary>
    /// The fuel for a launch of so many elements. If they are few, each can have more than it asked for.
    /// </summary>
    public long FuelFor(int elements, long wanted) =>
        Math.Min(PerElement, Math.Max(wanted, Math.Min(PerLaunch / elements, MaxUnaskedFuel)));
}
