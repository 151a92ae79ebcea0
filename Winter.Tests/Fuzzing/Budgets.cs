using Winter.Runtime;

namespace Winter.Tests.Fuzzing;

/// <summary>The step and allocation budgets of one call.</summary>
internal readonly record struct Budgets(long Steps, long Bytes)
{
    public static Budgets Unlimited => new(long.MaxValue, long.MaxValue);

    /// <summary>Code that polls also reads the clock, but is never out of time.</summary>
    public RunLimits Limits => new(Steps, Bytes, TimeSpan.FromDays(1));

    public override string ToString() => $"{Steps} steps and {Bytes} bytes";
}
