namespace Winter.Ir;

/// <summary>The detail of an <see cref="Op.Spread"/>: what is computed for each index.</summary>
/// <param name="function">
/// Goes from an index and the uniforms to numbers and bools. It is pure, and has yet to be prepared for lanes.
/// </param>
/// <param name="targets">How many of its results, the first ones, go into buffers that are among the operands.</param>
/// <param name="cost">Roughly, what scalar code takes for one turn of the loop, in simple machine instructions.</param>
/// <param name="polls">Whether the call that it is part of can be cancelled or time out.</param>
internal sealed class LaneWork(IrFunction function, int targets, int cost, bool polls) : IDetail
{
    /// <summary>The most indices at once, where there are scratch buffers. Those then stay in the cache.</summary>
    public const int ScratchLength = 2048;

    public IrFunction Function { get; } = function;

    public int Targets { get; } = targets;

    public int Cost { get; } = cost;

    public bool Polls { get; } = polls;

    /// <summary>The types of the results that go into scratch buffers.</summary>
    public IrType[] ScratchTypes => Function.ResultTypes[Targets..];
}
