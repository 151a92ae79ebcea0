using System.Runtime.CompilerServices;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>What a call of the host needs when something is wrong.</summary>
internal static class HostFaults
{
    /// <summary>
    /// Whether an exception is the host's own, rather than a fault or the cancellation of this very call.
    /// </summary>
    public static bool IsHosts(object thrown, ref RunState state) =>
        thrown is not WinterRuntimeException
            && !(thrown is OperationCanceledException && state.Cancellation.IsCancellationRequested);

    public static WinterRuntimeException Threw(object thrown, string name, FaultSite site) => new(
        FaultKind.HostFunction,
        site.Span,
        $"the host's {name} threw {thrown.GetType().Name}: {(thrown as Exception)?.Message}",
        thrown as Exception);

    public static ref T Context<T>(ref RunState state, string name, FaultSite site)
        where T : allows ref struct
    {
        ref var context = ref Unsafe.As<byte, T>(ref state.Context);
        if (Unsafe.IsNullRef(ref context)
            || state.Limits?.ContextType is not { } given
            || (given != typeof(T) && !HostSignature.IsContext(given, typeof(T)))
            || context is null)
        {
            throw NoContext(typeof(T), name, site);
        }

        return ref context!;
    }

    private static WinterRuntimeException NoContext(Type type, string name, FaultSite site) =>
        new(
            FaultKind.HostFunction,
            site.Span,
            $"the host's {name} needs a {ClrNames.Of(type)} as context, and this call has none");
}
