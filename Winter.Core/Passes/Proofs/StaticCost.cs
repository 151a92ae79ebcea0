namespace Winter.Passes;

/// <summary>
/// The most that one call can take. A figure that would overflow stays at <see cref="long.MaxValue"/>.
/// </summary>
/// <param name="Steps">A step budget this large is enough.</param>
/// <param name="StackBytes">A generous estimate of the frames on the deepest chain of Winter calls.</param>
/// <param name="HeapBytes">An allocation budget this large is enough.</param>
internal readonly record struct StaticCost(long Steps, long StackBytes, long HeapBytes)
{
    public StaticCost Then(StaticCost next) => new(
        long.CreateSaturating((Int128)Steps + next.Steps),
        Math.Max(StackBytes, next.StackBytes),
        long.CreateSaturating((Int128)HeapBytes + next.HeapBytes));

    public StaticCost Or(StaticCost other) =>
        new(Math.Max(Steps, other.Steps), Math.Max(StackBytes, other.StackBytes), Math.Max(HeapBytes, other.HeapBytes));

    public StaticCost Times(Int128 count)
    {
        Int128 times = long.CreateSaturating(count);
        return new(long.CreateSaturating(Steps * times), StackBytes, long.CreateSaturating(HeapBytes * times));
    }
}
