using Winter.Gpu.Eligibility;
using Winter.Ir;

namespace Winter.Gpu.Emission;

/// <summary>What <see cref="Progress"/> keeps for each element of a histogram kernel, in 64-bit words.</summary>
internal sealed class RecordLayout
{
    /// <summary>How many additions the element has made since its checkpoint, or since its start.</summary>
    public const int Additions = 0;

    public const int HasCheckpoint = 1;

    /// <summary>The checkpoint: the steps that are left, the state of the orbit's loop, and every slot.</summary>
    public const int Checkpoint = 2;

    /// <summary>Once a launch has made so many deposits, its orbits pause for the host to take them.</summary>
    public const int DepositsBeforePause = 1 << 20;

    public RecordLayout(IrFunction root, Work work)
    {
        Deposits = root.Body.Descendants().Count(i => i.Op == Op.Deposit);
        int additions = AdditionsIn(root.Body);
        var loop = root.Body.Descendants().FirstOrDefault(i => i.Op == Op.Loop && AdditionsIn(i.Body) > 0);
        Orbit = loop is not null && AdditionsIn(loop.Body) == additions ? loop : null;
        Words = additions == 0 || !work.Loops(root) ? 0
            : Orbit is null ? Checkpoint
            : Checkpoint + 1 + Orbit.Operands.Length + Slots.Of(root).Sum(Slots.LengthOf);
    }

    /// <summary>The outermost loop that makes all of the kernel's additions, if there is one.</summary>
    public Instruction? Orbit { get; }

    /// <summary>Zero if an element never has to be tried again after it has added to a bin.</summary>
    public int Words { get; }

    /// <summary>The most deposits that an element makes, or one turn of an orbit.</summary>
    public int Deposits { get; }

    /// <summary>
    /// The most deposits of one launch, in which each orbit may finish the turn that passes the mark.
    /// </summary>
    public long DepositsOf(long elements) =>
        (Deposits * elements) + (Orbit is not null && Deposits > 0 ? DepositsBeforePause : 0);

    private static int AdditionsIn(Region region) => region.Contains(Op.Accumulate, Op.Deposit)
        ? region.Descendants().Count(i => i.Op is Op.Accumulate or Op.Deposit)
        : 0;
}
