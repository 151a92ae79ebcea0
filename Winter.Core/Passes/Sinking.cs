using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Delays each computation until something in its region needs it, if fewer values are then alive at once. In a long
/// list of bindings that are all read at the end, this leaves a few alive at a time rather than thousands.
/// </summary>
internal sealed class Sinking(IrFunction source, Dictionary<Region, Instruction[]> orders)
    : Rewriter(source, new IrBuilder())
{
    /// <summary>This many values fit in registers, so no order would do better.</summary>
    private const int FewValues = 8;

    public static IrFunction Run(IrFunction function)
    {
        int[] places = new int[function.VariableCount];
        Dictionary<Region, Instruction[]> orders = [];
        foreach (var region in function.Body.SelfAndNested())
        {
            if (region.Instructions.Length > FewValues && BetterOrder(region, places) is { } order)
            {
                orders[region] = order;
            }
        }

        return orders.Count > 0 ? new Sinking(function, orders).Run() : function;
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        foreach (var instruction in orders.GetValueOrDefault(region) ?? region.Instructions)
        {
            Visit(instruction);
        }

        return Map(region.Results);
    }

    private static Instruction[]? BetterOrder(Region region, int[] places)
    {
        var written = new Lifetimes(region.Instructions, region.Results, places);
        return written.Peak > FewValues && OnDemand(region, written.Weights()) is var sunk
            && new Lifetimes(sunk, region.Results, places).Peak < written.Peak
            ? sunk
            : null;
    }

    private static Instruction[] OnDemand(Region region, Dictionary<Instruction, int> weights)
    {
        List<Instruction> order = [];
        HashSet<Instruction> delayed = [];
        List<Value> unflushed = [];
        foreach (var instruction in region.Instructions)
        {
            if (CanDelay(instruction))
            {
                delayed.Add(instruction);
                unflushed.AddRange(instruction.Results);
                continue;
            }

            // What is too large to search may read anything.
            if (Lifetimes.IsSearched(instruction))
            {
                Demand(instruction.Uses());
            }
            else
            {
                Demand(unflushed);
                unflushed.Clear();
            }

            order.Add(instruction);
        }

        Demand(region.Results);
        return [.. order];

        // Adds the delayed instructions that the values depend on, each after those that it needs.
        void Demand(IEnumerable<Value> values)
        {
            var path = new Stack<(Instruction? Reader, IEnumerator<Value> Needs)>([(null, values.GetEnumerator())]);
            while (path.TryPeek(out var top))
            {
                if (!top.Needs.MoveNext())
                {
                    if (path.Pop().Reader is { } ready)
                    {
                        order.Add(ready);
                    }
                }
                else if (top.Needs.Current.Definition is { } definition && delayed.Remove(definition))
                {
                    // The others need not be alive while the heaviest operand is computed.
                    path.Push((definition, definition.Uses().OrderByDescending(WeightOf).GetEnumerator()));
                }
            }
        }

        int WeightOf(Value value) => value.Definition is { } definition ? weights.GetValueOrDefault(definition) : 0;
    }

    // Memory that is read late might have been stored to in between, but a table never is.
    private static bool CanDelay(Instruction instruction) =>
        instruction.Op != Op.ExitUnless
        && Lifetimes.IsSearched(instruction)
        && (instruction.Effects & ~Effects.Partial) == Effects.None
        && !instruction.Uses().Any(value => value is Variable { Type.IsReference: true });
}
