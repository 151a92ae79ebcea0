using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Finds whether a loop does nothing with its state but add integers to it, or apply another primitive that may be
/// regrouped at will. Floats may not be, and neither may their minimum, which tells NaN and the zeros apart by order.
/// </summary>
internal sealed class Reductions
{
    /// <summary>For each value that is made from a part of the state, the place of that part.</summary>
    private readonly Dictionary<Value, int> places = [];
    private readonly Op?[] ops;

    private Reductions(CountedLoop loop)
    {
        ops = new Op?[loop.Loop.Operands.Length];
        foreach (var (place, state) in loop.Loop.Body.Parameters.Index().Where(state => state.Index != loop.Place))
        {
            places[state] = place;
        }
    }

    /// <summary>Each part of the state but the counter, with its primitive. Null if any is something else.</summary>
    public static (int Place, Op Op)[]? Of(CountedLoop loop)
    {
        var (found, next) = (new Reductions(loop), loop.Loop.Body.Results);
        int[] places = [.. found.places.Values];
        return places is [_, ..] && loop.Work.All(found.Follow)
            && places.All(place => found.PlaceOf(next[place]) == place && found.ops[place] is not null)
            ? Array.ConvertAll(places, place => (place, found.ops[place]!.Value))
            : null;
    }

    /// <summary>The operand that leaves the other as it is.</summary>
    public static Constant Identity(Op op, IrType type) => Constant.Integer(type, op switch
    {
        Op.Mul => 1,
        Op.And => -1,
        Op.Min => (long)Arithmetic.MaxValue(type.Kind),
        Op.Max => Arithmetic.MinValue(type.Kind),
        _ => 0,
    });

    private int? PlaceOf(Value value) => places.TryGetValue(value, out int place) ? place : null;

    private bool Follow(Instruction instruction)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(instruction, Follow);
        }

        return (instruction.Op, Array.ConvertAll(instruction.Operands, PlaceOf)) switch
        {
            (Op.If, [null]) => instruction.Regions.SelectMany(region => region.Instructions).All(Follow)
                && instruction.Results.Zip(instruction.Then.Results, instruction.Else.Results).All(Choose),
            _ when !instruction.Uses().Any(places.ContainsKey) => true,
            (Op.Select, [null, _, _]) => Choose((instruction.Result, instruction.Operands[1], instruction.Operands[2])),
            (Op.Sub, [{ } place, null]) => Apply(Op.Add, place, instruction.Result),
            (Op.Add or Op.Mul or Op.And or Op.Or or Op.Xor or Op.Min or Op.Max, [var first, var second])
                when first is null || second is null =>
                Apply(instruction.Op, (first ?? second)!.Value, instruction.Result),
            _ => false,
        };
    }

    private bool Choose((Variable Result, Value First, Value Second) choice)
    {
        if (PlaceOf(choice.First) is { } place)
        {
            places[choice.Result] = place;
        }

        return PlaceOf(choice.First) == PlaceOf(choice.Second);
    }

    private bool Apply(Op op, int place, Variable result)
    {
        places[result] = place;
        return !result.Type.IsFloat && (ops[place] ??= op) == op;
    }
}
