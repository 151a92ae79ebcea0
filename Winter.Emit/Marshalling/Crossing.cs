using Winter.Il;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Marshalling;

/// <summary>A place in emitted code where values pass between the host and Winter.</summary>
/// <param name="Il">The method being written.</param>
/// <param name="State">A reference to the <see cref="RunState"/>. Plain values need none.</param>
/// <param name="Site">Gives the <see cref="FaultSite"/> to blame, which most crossings never need.</param>
internal sealed record Crossing(DynamicMethodWriter Il, Code? State, Func<Code> Site)
{
    public Crossing(DynamicMethodWriter il, Code? state, TextSpan span)
        : this(il, state, () => il.Embed(new FaultSite(FaultKind.HostFunction, span)))
    {
    }

    /// <summary>Whether Winter may read the host's arrays in place, since nothing of them outlives the call.</summary>
    public bool MayLend { get; init; }

    /// <summary>Whether the floats on their way out may be NaNs other than .NET's own.</summary>
    public bool HasRawNaNs { get; init; }

    /// <summary>The <see cref="Marshalling.Loan"/> of the running host function, if it takes closures.</summary>
    public Code? Loan { get; init; }

    /// <summary>The crossing for what comes out of a buffer, a box or a closure.</summary>
    public Crossing FromHeap => this with { HasRawNaNs = true };
}
