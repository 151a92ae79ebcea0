using static System.FormattableString;

namespace Winter;

/// <summary>A place in a kernel that runs, or reaches memory, for one element at a time.</summary>
public sealed class KernelFallback
{
    internal KernelFallback(SourceLocation location, string reason)
    {
        Location = location;
        Reason = reason;
    }

    /// <summary>The source of the place.</summary>
    public SourceLocation Location { get; }

    /// <summary>Why it is slow.</summary>
    public string Reason { get; }

    /// <summary>Gives <c>file:line:column: reason</c>.</summary>
    public override string ToString() => $"{Location}: {Reason}";
}

/// <summary>How a kernel was compiled, for finding out why it is slow.</summary>
public sealed class KernelReport
{
    internal KernelReport(
        int lanes, IReadOnlyList<KernelFallback> fallbacks, IReadOnlyList<KernelFallback>? gathers = null)
    {
        Lanes = lanes;
        Fallbacks = fallbacks;
        Gathers = gathers ?? [];
    }

    /// <summary>How many elements one thread computes at once.</summary>
    public int Lanes { get; }

    /// <summary>The places that run for one element at a time.</summary>
    public IReadOnlyList<KernelFallback> Fallbacks { get; }

    /// <summary>
    /// The places that run in SIMD lanes, but read or write memory one element at a time: gathers and scatters. A
    /// kernel that has neither these nor fallbacks is at full speed.
    /// </summary>
    public IReadOnlyList<KernelFallback> Gathers { get; }

    /// <summary>Gives the number of lanes, and then a line for each fallback and each gather.</summary>
    public override string ToString() => string.Join<object>(
        Environment.NewLine, [Invariant($"{Lanes} {(Lanes == 1 ? "lane" : "lanes")}"), .. Fallbacks, .. Gathers]);

    /// <summary>The report of a kernel that has another stage after this one.</summary>
    internal KernelReport With(KernelReport next) =>
        new(Lanes, [.. Fallbacks, .. next.Fallbacks], [.. Gathers, .. next.Gathers]);
}
