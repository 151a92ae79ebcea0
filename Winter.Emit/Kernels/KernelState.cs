using Winter.Ir;
using Winter.Marshalling;

namespace Winter;

/// <summary>
/// What a <see cref="BlockKernel"/> carries from one block of a stream to the next. Each run changes it in place, so it
/// serves one run at a time. A run that faults, or is stopped halfway, leaves it unusable.
/// </summary>
public sealed class KernelState
{
    private readonly WinterValue first;
    private Datum[]? leaves;

    internal KernelState(BlockKernel kernel, WinterValue first)
    {
        (Kernel, this.first, leaves) = (kernel, first.With([]), Copy(first));
    }

    internal BlockKernel Kernel { get; }

    /// <summary>Gives a copy of the state as it is now.</summary>
    /// <exception cref="InvalidOperationException">A run is using the state, or has faulted in it.</exception>
    public WinterValue ToValue()
    {
        var taken = Take();
        var copy = Copy(first.With(taken));
        Return(taken);
        return first.With(copy);
    }

    internal Datum[] Take() => Interlocked.Exchange(ref leaves, null)
        ?? throw new InvalidOperationException("The state is in use, or a run has failed while changing it.");

    internal void Return(Datum[] taken) => Volatile.Write(ref leaves, taken);

    /// <summary>Only the buffers that are leaves themselves are ever written to.</summary>
    private static Datum[] Copy(WinterValue value) =>
    [
        .. value.Leaves.Zip(
            Members.LeavesOf(value.Symbol),
            (leaf, type) => type.Form == Form.Buffer ? Datum.OfReference(((Array?)leaf.Reference)?.Clone()) : leaf),
    ];
}
