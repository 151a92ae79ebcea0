using System.Diagnostics.CodeAnalysis;
using Winter.Passes;
using static System.FormattableString;

namespace Winter;

/// <summary>The most that one call of a function can take, whatever its arguments, found without running it.</summary>
public sealed class WinterCost
{
    private readonly StaticCost cost;

    internal WinterCost(CostResult result)
    {
        cost = result.Cost ?? new StaticCost(long.MaxValue, long.MaxValue, long.MaxValue);
        Reason = result.Reason;
    }

    /// <summary>Whether there is a bound. If not, each figure is <see cref="long.MaxValue"/>.</summary>
    [MemberNotNullWhen(false, nameof(Reason))]
    public bool IsBounded => Reason is null;

    /// <summary>What there is no bound for, such as a loop or recursion, and where it is.</summary>
    public Diagnostic? Reason { get; }

    /// <summary>A <see cref="WinterOptions.MaxSteps"/> this large is enough.</summary>
    public long Steps => cost.Steps;

    /// <summary>A generous estimate of the stack, apart from what host functions use.</summary>
    public long StackBytes => cost.StackBytes;

    /// <summary>The bytes allocated, apart from the copies of arrays and strings that are handed to the host.</summary>
    public long HeapBytes => cost.HeapBytes;

    /// <summary>Gives the three figures, or the reason that there are none.</summary>
    public override string ToString() => IsBounded
        ? Invariant($"{Steps} steps, {StackBytes} bytes of stack, {HeapBytes} bytes of heap")
        : $"unbounded: {Reason.Location}: {Reason.Message}";
}
