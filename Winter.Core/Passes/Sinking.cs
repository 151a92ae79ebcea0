using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Delays each computation until something in its region needs it. In a long list of bindings that are all read at
/// the end, this leaves a few values alive at a time rather than thousands.
/// </summary>
internal sealed class Sinking(IrFunction source) : Rewriter(source, new IrBuilder())
{
    /// <summary>
    /// A branch or a loop larger than this is not searched for what it reads: it waits for everything.
    /// </summary>
    private const int MaxSearched = 256;

    /// <summary>Always gives a new function, which shares no variable with the old.</summary>
    public static IrFunction Run(IrFunction function) => new Sinking(function).Run();

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        var delayed = new HashSet<Instruction>();
        var unflushed = new List<Value>();
        foreach (var instruction in region.Instructions)
        {
            if (CanDelay(instruction))
            {
                delayed.Add(instruction);
                unflushed.AddRange(instruction.Results);
                continue;
            }

            if (instruction.Size <= MaxSearched)
            {
                Demand(instruction.Uses(), delayed);
            }
            else
            {
                Demand(unflushed, delayed);
                unflushed.Clear();
            }

            Visit(instruction);
        }

        Demand(region.Results, delayed);
        return Map(region.Results);
    }

    // Memory that is read late might have been stored to in between, but a table never is.
    private static bool CanDelay(Instruction instruction) =>
        instruction.Op != Op.ExitUnless
        && instruction.Size <= MaxSearched
        && (instruction.Effects & ~Effects.Partial) == Effects.None
        && !instruction.Uses().Any(value => value is Variable { Type.IsReference: true });

    /// <summary>Copies the delayed instructions that the values depend on, each after those that it needs.</summary>
    private void Demand(IEnumerable<Value> values, HashSet<Instruction> delayed)
    {
        var path = new Stack<(Instruction? Instruction, IEnumerator<Value> Needs)>([(null, values.GetEnumerator())]);
        while (path.TryPeek(out var top))
        {
            if (!top.Needs.MoveNext())
            {
                if (path.Pop().Instruction is { } ready)
                {
                    Visit(ready);
                }
            }
            else if (top.Needs.Current.Definition is { } definition && delayed.Remove(definition))
            {
                // The latest operand is likely to be the deepest, and the others need not be alive while it is
                // computed.
                var needs = definition.Uses().OrderByDescending(use => (use as Variable)?.Id);
                path.Push((definition, needs.GetEnumerator()));
            }
        }
    }
}
