namespace Winter.Ir;

/// <summary>Knows which branch or loop each instruction of a function stands in.</summary>
internal sealed class Nesting
{
    private readonly Dictionary<Instruction, (Instruction Owner, Instruction? Loop)> places = [];

    public Nesting(IrFunction function)
    {
        foreach (var owner in function.Body.Descendants().Where(instruction => instruction.Regions.Length > 0))
        {
            var loop = owner.Op.IsLoop() ? owner : LoopAround(owner);
            foreach (var region in owner.Regions)
            {
                Array.ForEach(region.Instructions, child => places[child] = (owner, loop));
            }
        }
    }

    public Instruction? OwnerOf(Instruction instruction) => places.GetValueOrDefault(instruction).Owner;

    /// <summary>The innermost loop that the instruction stands in.</summary>
    public Instruction? LoopAround(Instruction instruction) => places.GetValueOrDefault(instruction).Loop;

    /// <summary>The instruction itself, then its owner, and so on outwards.</summary>
    public IEnumerable<Instruction> OutwardFrom(Instruction instruction)
    {
        for (var current = instruction; current is not null; current = OwnerOf(current))
        {
            yield return current;
        }
    }
}
