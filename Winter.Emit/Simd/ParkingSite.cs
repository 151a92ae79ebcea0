using Winter.Ir;

namespace Winter.Simd;

/// <summary>A loop, and all that an element needs to go on from the top of one of its turns.</summary>
internal sealed record ParkingSite(Instruction Loop, Variable[] Saved)
{
    /// <summary>The cost of the work between two looks at how many lanes are left.</summary>
    private const int CostBetweenLooks = 512;

    public int TurnsBetweenLooks =>
        Math.Max(1, CostBetweenLooks / Loop.Body.Descendants().Sum(instruction => instruction.Op.Describe().Cost));
}
