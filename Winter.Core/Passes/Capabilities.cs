namespace Winter.Passes;

/// <summary>What a back end can do, and what it finds dear. The passes read this, and not its name.</summary>
internal sealed record Capabilities
{
    private static readonly Capabilities Scalar = new()
    {
        HasHeap = true,
        HasStack = true,
        HasCheapCalls = true,
        ReducesDivision = true,
        CanSpread = true,
        MaxFunctionSize = 1200,
        MaxSlotBytes = Localization.MaxScalarBytes,
    };

    private static readonly Capabilities Lanes = new()
    {
        HasHeap = true,
        HasStack = true,
        MasksLoops = true,
        Gathers = true,
        ReducesDivision = true,
        NeedsSlots = true,

        // Each instruction becomes several.
        MaxFunctionSize = 640,
        MaxSlotBytes = Localization.MaxKernelBytes,
    };

    private static readonly Capabilities Gpu = new()
    {
        IsDevice = true,
        NeedsSlots = true,
        MaxFunctionSize = 1000,
        MaxSlotBytes = Localization.MaxKernelBytes,
    };

    /// <summary>Whether it can allocate at all, if only one lane at a time.</summary>
    public bool HasHeap { get; init; }

    /// <summary>Whether it can recurse, on a stack that has to be guarded.</summary>
    public bool HasStack { get; init; }

    /// <summary>Whether a call costs little. In lanes it passes every vector through memory.</summary>
    public bool HasCheapCalls { get; init; }

    /// <summary>
    /// Whether an array that is not in the frame, or a closure that is not known, is slow or cannot be run at all.
    /// </summary>
    public bool NeedsSlots { get; init; }

    /// <summary>Whether a load may be a gather, which is worth some work to move out of a loop.</summary>
    public bool Gathers { get; init; }

    /// <summary>Whether a batch goes round a loop until its last lane has left.</summary>
    public bool MasksLoops { get; init; }

    /// <summary>Whether it, or the compiler after it, turns division by a constant into a product.</summary>
    public bool ReducesDivision { get; init; }

    /// <summary>Whether it has lanes to spare for the turns of a long loop.</summary>
    public bool CanSpread { get; init; }

    /// <summary>Whether <c>!opencl_noinline</c> applies.</summary>
    public bool IsDevice { get; init; }

    /// <summary>The most instructions in a function that the compiler after it still optimises.</summary>
    public required int MaxFunctionSize { get; init; }

    /// <summary>The most room that a function's slots may take.</summary>
    public required int MaxSlotBytes { get; init; }

    public static Capabilities Of(Target target) => target switch
    {
        Target.Scalar => Scalar,
        Target.Lanes => Lanes,
        _ => Gpu,
    };
}
