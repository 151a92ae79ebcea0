using System.Runtime.CompilerServices;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>A closure that the host holds, as the target of a delegate.</summary>
internal sealed record EscapedClosure(object Closure, FunctionType Type, RunLimits Limits, FaultSite Site, Loan? Loan)
{
    /// <summary>Each has its own stack, so nothing else would end a recursion from one to the next.</summary>
    private const int MaxNestedThreads = 128;

    /// <summary>Starts one call, with the lender's state if that can be had, and otherwise with a fresh one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Activation Begin(scoped ref RunState fresh, CancellationToken cancellation) =>
        Loan is { CanResume: true } && !cancellation.CanBeCanceled
            ? Activation.Resume(Loan, Site)
            : BeginAfresh(ref fresh, cancellation);

    /// <summary>The code is shared by all closures of a type, so its own guard could not say where it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void GuardStack(ref RunState state)
    {
        byte marker = 0;
        if (!state.StackHasRoom((nuint)(&marker)) || state.Borrowed?.Threads > MaxNestedThreads)
        {
            throw WinterRuntimeException.For(FaultKind.StackOverflow, Site.Span);
        }
    }

    private Activation BeginAfresh(scoped ref RunState state, CancellationToken cancellation)
    {
        ref byte context = ref Loan is { IsOpenHere: true } ? ref Loan.Lender.Context : ref Unsafe.NullRef<byte>();
        RunState.Start(out state, Limits, ref context, cancellation);
        return Activation.Begin(ref state, Loan, Site);
    }
}
