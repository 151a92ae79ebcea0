using System.Runtime.CompilerServices;

namespace Winter.Runtime;

/// <summary>
/// Makes a call the one that its thread is running, until this is disposed. A call that starts meanwhile was started
/// by one of its host functions, and borrows its limits: the deadline and the token always, and the budgets if it is
/// of the same program.
/// </summary>
internal readonly unsafe ref struct Activation : IDisposable
{
    [ThreadStatic]
    private static nint running;

    /// <summary>This thread's <see cref="running"/>, which is slow to find. Null if the call only resumes.</summary>
    private readonly ref nint slot;

    private readonly nint outer;
    private readonly nint state;

    /// <summary>The loan whose budgets the call spends, if any.</summary>
    private readonly Loan? creditor;

    private readonly long steps;
    private readonly long bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Activation(scoped ref RunState own, Loan? given, FaultSite site)
    {
        slot = ref running;
        creditor = given is null && slot == 0 ? null : Borrow(ref own, given, site);
        (state, steps, bytes) = ((nint)Unsafe.AsPointer(ref own), own.Steps, own.Bytes);
        (outer, slot) = (slot, state);
    }

    private Activation(Loan loan) => (state, creditor) = ((nint)Unsafe.AsPointer(ref loan.Lender), loan);

    /// <summary>Whether a call that starts now has to poll for the sake of another.</summary>
    public static bool IsNested => running != 0;

    /// <summary>Set for good once any code calls a host. Until then a call need not look for one around it.</summary>
    public static bool MayNest { get; set; }

    /// <summary>Whether a call that starts now is part of one that a deadline, a token or a kernel may stop.</summary>
    public static bool IsWatched
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MayNest && IsNested && Running.MayBeStopped;
    }

    public ref RunState State => ref Unsafe.AsRef<RunState>((void*)state);

    private static ref RunState Running => ref Unsafe.AsRef<RunState>((void*)running);

    /// <summary>The loan of the call that this thread is running, for work that goes to other threads.</summary>
    public static Loan? Borrow() => IsNested ? Running.Lend() : null;

    /// <summary>Compiles for the running call's sake, with its token but in none of its time.</summary>
    public static T Compile<T>(Func<CancellationToken, T> compile)
    {
        long left = Running.TimeLeft;
        var made = compile(Running.Cancellation);
        Running.TimeLeft = left;
        return made;
    }

    /// <summary>Begins a call whose state has been started.</summary>
    /// <param name="state">The state, which lies on the stack.</param>
    /// <param name="given">A loan that came with the code to run, as one does to another thread.</param>
    /// <param name="site">Where to report that a lender has passed a limit already.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Activation Begin(scoped ref RunState state, Loan? given, FaultSite site) =>
        new(ref state, given, site);

    /// <summary>Goes on with the lender's own state, which is the quick way for a host function to call back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Activation Resume(Loan loan, FaultSite site)
    {
        loan.Lender.BeforeHostCall(site);
        loan.Lender.Lent = null;
        return new(loan);
    }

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
        // A getter or a constructor may have run Winter code too, with no call of the host to end the loan.
        State.Lent?.End(ref State);
        if (Unsafe.IsNullRef(ref slot))
        {
            State.Lent = creditor;
        }
        else
        {
            slot = outer;
            creditor?.Charge(steps - State.Steps, bytes - State.Bytes);
        }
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
