using System.Reflection;
using Winter.Ir;

namespace Winter.Runtime;

/// <summary>A host function that compiled code can call.</summary>
internal abstract class CompiledHostFunction(
    string name, IrType[] parameterTypes, IrType[] resultTypes, bool isPure, long cost)
    : HostFunction(name, parameterTypes, resultTypes, isPure, cost)
{
    /// <summary>
    /// A static method from a reference to the <see cref="RunState"/>, a <see cref="FaultSite"/> and the arguments to
    /// the bundle of the results. It turns the host's exceptions into faults at that site.
    /// </summary>
    public abstract MethodInfo Thunk { get; }
}
