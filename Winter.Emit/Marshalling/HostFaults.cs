using System.Runtime.CompilerServices;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>What a call of the host needs when something is wrong.</summary>
internal static class HostFaults
{
    /// <summary>
    /// What to throw for an exception that came out of the host. A limit that has been passed comes first, since the
    /// host may have wrapped its fault or tripped over it.
    /// </summary>
    public static Exception Threw(object thrown, ref RunState state, string name, FaultSite site)
    {
        state.AfterHostCall(site);
        state.Poll(site);
        return thrown as WinterRuntimeException ?? new(
            FaultKind.HostFunction,
            site.Span,
            $"the host's {name} threw {thrown.GetType().Name}: {(thrown as Exception)?.Message}",
            thrown as Exception);
    }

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
