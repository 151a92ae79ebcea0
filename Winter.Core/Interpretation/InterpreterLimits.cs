namespace Winter.Interpretation;

/// <summary>What one run of the interpreter may spend. By default only its stack is limited.</summary>
internal sealed record InterpreterLimits
{
    public static InterpreterLimits None { get; } = new();

    /// <summary>The budget that <see cref="Ir.Op.Step"/> spends.</summary>
    public long Steps { get; init; } = long.MaxValue;

    /// <summary>The most instructions run and elements copied. It stops code whose steps have been stripped.</summary>
    public long Work { get; init; } = long.MaxValue;

    /// <summary>The most bytes of buffers, boxes and closures, whether or not the code reserves them.</summary>
    public long Bytes { get; init; } = long.MaxValue;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether to fault rather than make a call that the host could observe, as the compiler must.</summary>
    public bool RefusesImpureCalls { get; init; }
}
