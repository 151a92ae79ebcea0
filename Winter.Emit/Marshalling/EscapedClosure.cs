using System.Runtime.CompilerServices;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>A closure that the host holds, as the target of a delegate.</summary>
internal sealed record EscapedClosure(object Closure, FunctionType Type, RunLimits Limits, FaultSite Site, Loan? Loan)
{
    /// <summary>
    /// The state for one call: the lender's if it can be had, and otherwise <paramref name="fresh"/>.
    /// </summary>
    public unsafe ref RunState Enter(ref RunState fresh, CancellationToken cancellation)
    {
        // The code that follows is shared by all closures of a type, so its own guard could not say where it is.
        ref var state = ref StateFor(ref fresh, cancellation);
        byte marker = 0;
        if (!state.StackHasRoom((nuint)(&marker)))
        {
            throw WinterRuntimeException.For(FaultKind.StackOverflow, Site.Span);
        }

        return ref state;
    }

    private ref RunState StateFor(ref RunState fresh, CancellationToken cancellation)
    {
        if (Loan is { IsOpenHere: true })
        {
            Loan.State.BeforeHostCall(Site);
            return ref Loan.State;
        }

        RunState.Start(out fresh, Limits, ref Unsafe.NullRef<byte>(), cancellation);
        if (Loan is { IsOpen: true })
        {
            (fresh.Deadline, fresh.Cancellation) = (Loan.Deadline, Loan.Cancellation);
            fresh.Poll(Site);
        }

        return ref fresh;
    }
}
