using Winter.Ir;

namespace Winter.Passes;

/// <summary>How long the results of a region's instructions stay alive, if they run in a given order.</summary>
internal sealed class Lifetimes
{
    private const int MaxSearched = 256;

    private readonly Instruction[] order;

    /// <summary>For each instruction, the place of its last reader: past the end if the region yields it.</summary>
    private readonly int[] lastReads;

    /// <param name="order">The instructions.</param>
    /// <param name="yielded">The region's results.</param>
    /// <param name="places">Room for a number for each variable of the function, which may be dirty.</param>
    public Lifetimes(Instruction[] order, Value[] yielded, int[] places)
    {
        this.order = order;
        lastReads = new int[order.Length];
        foreach (var (place, instruction) in order.Index())
        {
            Read(IsSearched(instruction) ? instruction.Uses() : instruction.Operands, place);
            lastReads[place] = place;
            foreach (var result in instruction.Results)
            {
                places[result.Id] = place;
            }
        }

        Read(yielded, order.Length);
        Peak = FindPeak();

        void Read(Value[] values, int place)
        {
            foreach (var value in values)
            {
                if (value is Variable variable && places[variable.Id] is var defined && defined < place
                    && order[defined] == variable.Definition)
                {
                    lastReads[defined] = place;
                }
            }
        }
    }

    /// <summary>The most values that are alive at once.</summary>
    public int Peak { get; }

    /// <summary>
    /// Whether the reads inside a branch or a loop are counted. Searching large ones at every level of a deep nest
    /// would take quadratic time.
    /// </summary>
    public static bool IsSearched(Instruction instruction) => instruction.Size <= MaxSearched;

    /// <summary>How much work leads up to each instruction. Shared work counts once, for its last reader.</summary>
    public Dictionary<Instruction, int> Weights()
    {
        var weights = new Dictionary<Instruction, int>(order.Length);
        int[] inherited = new int[order.Length + 1];
        foreach (var (place, instruction) in order.Index())
        {
            weights[instruction] = inherited[place] + instruction.Size;
            inherited[lastReads[place]] += weights[instruction];
        }

        return weights;
    }

    private int FindPeak()
    {
        int[] ending = new int[order.Length + 1];
        var (alive, peak) = (0, 0);
        foreach (var (place, instruction) in order.Index())
        {
            ending[lastReads[place]] += instruction.Results.Length;
            alive += instruction.Results.Length - ending[place];
            peak = Math.Max(peak, alive);
        }

        return peak;
    }
}
