using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// What a device is told to compute. A run of any kind of kernel is one launch or several. A kernel fills in the same
/// instance for run after run, so a device must not keep it.
/// </summary>
internal sealed record KernelLaunch(Datum[] Uniforms, object? Context, long Deadline, CancellationToken Cancellation)
{
    /// <summary>The columns that earlier runs have needed.</summary>
    private Dictionary<ColumnFormat, Columns>? scratch;

    /// <summary>
    /// The leaves of the uniforms. A buffer among them may be the host's own array, or on the device.
    /// </summary>
    public Datum[] Uniforms { get; init; } = Uniforms;

    /// <summary>The host's context, boxed if it is a struct.</summary>
    public object? Context { get; set; } = Context;

    /// <summary>As <see cref="RunLimits.DeadlineFromNow"/> gave it.</summary>
    public long Deadline { get; set; } = Deadline;

    public CancellationToken Cancellation { get; set; } = Cancellation;

    /// <summary>Each starts at element zero of the whole map or grid, wherever the range starts.</summary>
    public Port[] Ports { get; init; } = [];

    /// <summary>The elements to compute. There is at least one.</summary>
    public KernelRange Range { get; set; }

    /// <summary>The 64-bit bins that <see cref="Op.Accumulate"/> adds to. They keep what they held before.</summary>
    public Port Bins { get; set; }

    /// <summary>What <see cref="Op.Deposit"/> goes to.</summary>
    public Tally? Tally { get; set; }

    /// <summary>The loan of the call whose host function started the run, if one did.</summary>
    public Loan? Loan { get; set; }

    /// <summary>How many times each element goes round the loop of an orbit: a hint for dividing the work.</summary>
    public int StepsPerElement { get; set; } = 1;

    /// <summary>Gives room for so many elements, which stays with the launch for its next run.</summary>
    public Columns Reserve(ColumnFormat format, int count)
    {
        scratch ??= [];
        ref var columns = ref CollectionsMarshal.GetValueRefOrAddDefault(scratch, format, out _);
        return columns = format.Reserve(columns, count);
    }

    /// <summary>Another launch of the same run, over the first elements of other ports.</summary>
    public KernelLaunch Over(int count, Datum[] uniforms, params Port[] ports) =>
        this with { Range = KernelRange.Linear(0, count), Uniforms = uniforms, Ports = ports };
}
