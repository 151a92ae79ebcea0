namespace Winter.Ir;

/// <summary>What a call may lead to.</summary>
/// <param name="Effects">The effects of the function and of all that it calls.</param>
/// <param name="IsRecursive">Whether the function lies on a cycle of calls or closures.</param>
/// <param name="Height">The length of the longest chain of calls below it, cycles aside.</param>
/// <param name="Size">The number of instructions that it would have with every call inlined, cycles aside.</param>
internal sealed record CallSummary(Effects Effects, bool IsRecursive, int Height, int Size)
{
    /// <summary>For a function on a cycle, or one that is not defined yet, which may do anything.</summary>
    public static CallSummary Unknown { get; } = new(Effects.All, IsRecursive: true, Height: 0, Size: 0);
}
