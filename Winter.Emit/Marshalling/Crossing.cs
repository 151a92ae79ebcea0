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

    /// <summary>The <see cref="Runtime.Loan"/> of the running host function, if it takes closures.</summary>
    public Code? Loan { get; init; }

    /// <summary>The crossing for what comes out of a buffer, a box or a closure.</summary>
    public Crossing FromHeap => this with { HasRawNaNs = true };

    /// <summary>
    /// The leaves of what the host passes in. The script has no say in its size, and so does not pay for the copies.
    /// </summary>
    public Code[] TakeIn((Marshaller Marshaller, Code Value)[] inputs)
    {
        if (Array.TrueForAll(inputs, input => !input.Marshaller.NeedsState))
        {
            return Convert();
        }

        var budget = Il.Save(State!.Field(nameof(RunState.Bytes)));
        Il.Do(State.FieldAddress(nameof(RunState.Bytes)).Write(Code.Of(long.MaxValue)));
        var leaves = Convert();
        Il.Do(State.FieldAddress(nameof(RunState.Bytes)).Write(budget));
        return leaves;

        Code[] Convert() => [.. inputs.SelectMany(input => input.Marshaller.ToLeaves(this, input.Value))];
    }

    /// <summary>Accounts for an object of the host's, and polls now and then.</summary>
    public void Reserve(long bytes) => Il.Do(State!.Call(nameof(RunState.ReserveForHostValue), Code.Of(bytes), Site()));
}
