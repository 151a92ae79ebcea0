using System.Runtime.CompilerServices;

namespace Winter.Runtime;

/// <summary>
/// Makes a call the one that its thread is running, until this is disposed. A call that starts meanwhile was started
/// by one of its host functions, and borrows its limits: the deadline and the token always, and the budgets if it is
/// of the same program.
/// </summary>
internal readonly unsafe struct Activation : IDisposable
{
    [ThreadStatic]
    private static nint running;

    private readonly nint outer;

    /// <summary>The loan whose budgets the call spends, if any.</summary>
    private readonly Loan? creditor;

    private readonly long steps;
    private readonly long bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Activation(ref RunState state, Loan? creditor)
    {
        (this.creditor, steps, bytes) = (creditor, state.Steps, state.Bytes);
        (outer, running) = (running, (nint)Unsafe.AsPointer(ref state));
    }

    /// <summary>Whether a call that starts now has to poll for the sake of another.</summary>
    public static bool IsNested => running != 0;

    private static ref RunState Running => ref Unsafe.AsRef<RunState>((void*)running);

    /// <summary>The loan of the call that this thread is running, for work that goes to other threads.</summary>
    public static Loan? Borrow() => IsNested ? Running.Lend() : null;

    /// <summary>Begins a call whose state has been started.</summary>
    /// <param name="state">The state, which lies on the stack.</param>
    /// <param name="given">A loan that came with the code to run, as one does to another thread.</param>
    /// <param name="site">Where to report that a lender has passed a limit already.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Activation Begin(ref RunState state, Loan? given, FaultSite site) =>
        new(ref state, given is null && !IsNested ? null : Borrow(ref state, given, site));

    /// <summary>An exception filter that catches nothing. It tells the lender of a limit that was passed.</summary>
    public bool Note(object thrown)
    {
        if (thrown is WinterRuntimeException
            {
                Kind: FaultKind.StackOverflow or FaultKind.StepLimit or FaultKind.AllocationLimit or FaultKind.Timeout,
            } passed)
        {
            creditor?.Fail(passed);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose()
    {
        ref var state = ref Running;
        running = outer;

        // A getter or a constructor may have run Winter code too, with no call of the host to end the loan.
        state.Lent?.End(ref state);
        creditor?.Charge(steps - state.Steps, bytes - state.Bytes);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Loan? Borrow(ref RunState state, Loan? given, FaultSite site)
    {
        // The call on this thread knows best what is left, unless it has nothing to do with the one that gave the loan.
        var loan = given is { IsOpen: true } && !(IsNested && ReferenceEquals(Running.Limits, state.Limits))
            ? given
            : Borrow();
        var creditor = loan?.MadeUnder(state.Limits);
        if (loan is not null)
        {
            state.Borrow(loan, creditor, site);
        }

        return creditor;
    }
}
