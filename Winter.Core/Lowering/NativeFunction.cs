using System.Reflection;
using Winter.Ir;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>
/// A static method of the compiler's own, from leaves to leaves. It is pure, and compiled code calls it
/// directly, with no thunk.
/// </summary>
/// <param name="method">The method, which gives several results as a tuple.</param>
/// <param name="parameterTypes">The leaves that it takes.</param>
/// <param name="resultTypes">The leaves that it gives.</param>
/// <param name="cost">What one call counts for, in steps.</param>
/// <param name="interpret">Calls the method for the interpreter.</param>
internal sealed class NativeFunction(
    MethodInfo method,
    IrType[] parameterTypes,
    IrType[] resultTypes,
    long cost,
    Func<ReadOnlySpan<Datum>, Datum[]> interpret)
    : HostFunction(method.Name, parameterTypes, resultTypes, isPure: true, cost)
{
    public MethodInfo Method { get; } = method;

    /// <summary>Set if the method calls one of the host's, as a comparison may.</summary>
    public bool MayReachHost { get; init; }

    public override bool RunsHostCode => MayReachHost;

    public override Datum[] Invoke(ReadOnlySpan<Datum> arguments, TextSpan site) => interpret(arguments);
}
