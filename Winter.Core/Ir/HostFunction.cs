using Winter.Text;

namespace Winter.Ir;

/// <summary>A function that the host supplies. It takes and gives scalars and references, never IR vectors.</summary>
internal abstract class HostFunction(string name, IrType[] parameterTypes, IrType[] resultTypes, bool isPure, long cost)
    : IDetail
{
    public string Name { get; } = name;

    public IrType[] ParameterTypes { get; } = parameterTypes;

    public IrType[] ResultTypes { get; } = resultTypes;

    /// <summary>Whether the results depend on the arguments alone, so that calls may be folded and shared.</summary>
    public bool IsPure { get; } = isPure;

    /// <summary>What one call counts for, in steps.</summary>
    public long Cost { get; } = cost;

    /// <summary>
    /// False if it runs none of the host's code and allocates nothing, so that a call needs no guards.
    /// </summary>
    public virtual bool RunsHostCode => true;

    /// <summary>
    /// A function that tells whether this one gives some text, if that can be done without copying it.
    /// </summary>
    public virtual HostFunction? ComparedWith(IReadOnlyList<int> codePoints) => null;

    /// <summary>
    /// Calls the function for the interpreter. If it throws, so does this, with a fault at <paramref name="site"/>.
    /// </summary>
    public abstract Datum[] Invoke(ReadOnlySpan<Datum> arguments, TextSpan site);
}
