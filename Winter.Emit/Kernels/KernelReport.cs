using static System.FormattableString;

namespace Winter;

/// <summary>A place in a kernel that runs for one element at a time.</summary>
public sealed class KernelFallback
{
    internal KernelFallback(SourceLocation location, string reason)
    {
        Location = location;
        Reason = reason;
    }

    /// <summary>The source of the place.</summary>
    public SourceLocation Location { get; }

    /// <summary>Why it does not run in SIMD lanes.</summary>
    public string Reason { get; }

    /// <summary>Gives <c>file:line:column: reason</c>.</summary>
    public override string ToString() => $"{Location}: {Reason}";
}

/// <summary>How a kernel was compiled, for finding out why it is slow.</summary>
public sealed class KernelReport
{
    internal KernelReport(int lanes, IReadOnlyList<KernelFallback> fallbacks)
    {
        Lanes = lanes;
        Fallbacks = fallbacks;
    }

    /// <summary>How many elements one thread computes at once.</summary>
    public int Lanes { get; }

    /// <summary>The places that run for one element at a time. A kernel that has none is at full speed.</summary>
    public IReadOnlyList<KernelFallback> Fallbacks { get; }

    /// <summary>Gives the number of lanes, and then a line for each fallback.</summary>
    public override string ToString() => string.Join<object>(
        Environment.NewLine, [Invariant($"{Lanes} {(Lanes == 1 ? "lane" : "lanes")}"), .. Fallbacks]);
}
