using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>One run of a kernel.</summary>
/// <param name="Uniforms">The leaves of the uniforms. A buffer among them may be the host's own array.</param>
/// <param name="Context">The host's context, boxed if it is a struct.</param>
/// <param name="Deadline">As <see cref="RunLimits.DeadlineFromNow"/> gave it.</param>
/// <param name="Cancellation">Stops the run.</param>
internal sealed record KernelLaunch(Datum[] Uniforms, object? Context, long Deadline, CancellationToken Cancellation)
{
    /// <summary>Each starts at element zero of the whole map or grid, wherever the range starts.</summary>
    public Port[] Ports { get; init; } = [];

    /// <summary>The elements to compute. There is at least one.</summary>
    public KernelRange Range { get; init; }

    /// <summary>The 64-bit bins that <see cref="Op.Accumulate"/> adds to. They keep what they held before.</summary>
    public Port Bins { get; init; }

    /// <summary>What <see cref="Op.Deposit"/> goes to.</summary>
    public Tally? Tally { get; init; }

    /// <summary>The loan of the call whose host function started the run, if one did.</summary>
    public Loan? Loan { get; init; }

    /// <summary>How many times each element goes round the loop of an orbit: a hint for dividing the work.</summary>
    public int StepsPerElement { get; init; } = 1;
}
