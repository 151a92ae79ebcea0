using System.Reflection;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Scalar;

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

    /// <summary>
    /// Set if the function only reads a field. It runs none of the host's code, so it needs no thunk and no guards.
    /// This writes it in place, from the site to blame and the leaves of the arguments.
    /// </summary>
    public virtual Func<DynamicMethodWriter, Func<Code>, Code[], Code[]>? InPlace => null;

    public override bool RunsHostCode => InPlace is null;
}
