using System.Runtime.CompilerServices;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>
/// Lends the state of a call to the closures that it hands to a host function, until that function returns. Otherwise a
/// script could have fresh budgets for the asking, by doing its work in callbacks.
/// </summary>
internal sealed unsafe class Loan(ref RunState lender)
{
    private readonly int thread = Environment.CurrentManagedThreadId;
    private volatile nint state = (nint)Unsafe.AsPointer(ref lender);

    public long Deadline { get; } = lender.Deadline;

    public CancellationToken Cancellation { get; } = lender.Cancellation;

    public bool IsOpen => state != 0;

    /// <summary>
    /// Whether <see cref="State"/> may be used. It lies on the lender's stack, and is not thread-safe.
    /// </summary>
    public bool IsOpenHere => IsOpen && thread == Environment.CurrentManagedThreadId;

    public ref RunState State => ref Unsafe.AsRef<RunState>((void*)state);

    public void End() => state = 0;
}
