namespace Winter.Bench;

/// <summary>A figure that the project aims to keep at or above, or at or below, a bound.</summary>
internal sealed record Target(string Measure, double Value, double Bound, bool IsCeiling, string Unit)
{
    public bool IsMet => IsCeiling ? Value <= Bound : Value >= Bound;

    public static Target AtLeast(double bound, string measure, double ratio) =>
        new(measure, ratio, bound, IsCeiling: false, "x");

    public static Target AtMost(double bound, string measure, double ratio) =>
        new(measure, ratio, bound, IsCeiling: true, "x");

    public static Target AtMostNanoseconds(double bound, string measure, double nanoseconds) =>
        new(measure, nanoseconds, bound, IsCeiling: true, " ns");

    public static Target AtMostBytes(double bound, string measure, double bytes) =>
        new(measure, bytes, bound, IsCeiling: true, " B");
}
