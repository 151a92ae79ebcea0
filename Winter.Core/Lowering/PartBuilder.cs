using Winter.Ir;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>
/// The builder that lowering uses. It moves values between parts and leaves, and counts steps. It computes arithmetic
/// on constants, so that a literal becomes a table and a known index picks its element; all else is left to the passes.
/// </summary>
internal sealed class PartBuilder(VectorLayout vectors) : IrBuilder
{
    private readonly Dictionary<(Value Box, IrType[] Types), Value[]> unboxed = [];
    private readonly Stack<(Value, IrType[])> unboxedOrder = [];

    /// <summary>The operands of the step that the current run of instructions adds to, if it has one yet.</summary>
    private Value[]? step;
    private long stepCount;

    public VectorLayout Vectors { get; } = vectors;

    /// <summary>
    /// Whether operations outside loops count for no steps. A call of a library function is one step, as an operator
    /// is, so a budget does not hang on how the library is written, and runs out in the program's own code.
    /// </summary>
    public bool IsFree { get; set; }

    /// <summary>Whether loops count for no steps either, because each is known to be short.</summary>
    public bool AreLoopsFree { get; init; }

    /// <summary>In a copy of a library function, the place in the program at which its faults are shown.</summary>
    public TextSpan? Site { get; set; }

    public static Value[] Join(IEnumerable<Value[]> values) => [.. values.SelectMany(parts => parts)];

    /// <summary>
    /// Counts source operations. One step stands before the first of them in a region, or since a loop's last exit, and
    /// pays for them all. So none comes after a tail call.
    /// </summary>
    public void Count(long operations = 1)
    {
        if (IsFree)
        {
            return;
        }

        if (step is null)
        {
            Add(Op.Step, step = [Constant.Of(0L)], []);
        }

        stepCount += operations;
    }

    public override Value[] Add(Op op, Value[] operands, ReadOnlySpan<IrType> resultTypes, IDetail? detail = null)
    {
        Span = Site ?? Span;
        switch (op, operands)
        {
            case (Op.Check, [Constant { Datum.AsBool: true }, ..]):
                return [];
            case (Op.Select, [Constant condition, var whenTrue, var whenFalse]):
                return [condition.Datum.AsBool ? whenTrue : whenFalse];
            case (Op.Extract, [{ Definition: { Op: Op.Pack } pack }, Constant index]):
                return [pack.Operands[index.Datum.Bits]];
            case (Op.CallClosure, [{ Definition: { Op: Op.Closure } closure }, .. var arguments]):
                return Call(closure.Callee, [.. closure.Operands, .. arguments]);
            case (Op.Div or Op.Rem, [_, Constant { Type.IsInteger: true, Datum.Bits: 0 }]):
                break;
            case (_, [Constant first, ..]) when op.IsArithmetic() && operands[^1] is Constant last:
                var result = Arithmetic.Evaluate(op, first.Type.Kind, resultTypes[0].Kind, first.Datum, last.Datum);
                return [new Constant(resultTypes[0], result)];
            case (Op.ExitUnless, _):
                EndStep();
                break;
        }

        return base.Add(op, operands, resultTypes, detail);
    }

    public override Value[] Loop(Value[] initial, IrType[] resultTypes, Func<Value[], Value[]> body) =>
        Looping(() => base.Loop(initial, resultTypes, body));

    public override Value[] Map(Value start, Value end, Value length, IDetail? mark, Func<Value, Value[]> body) =>
        Looping(() => base.Map(start, end, length, mark, body));

    /// <summary>
    /// Opens a box, unless it is open already: one that holds a huge struct is read a member at a time.
    /// </summary>
    public Value[] Unbox(Value box, IrType[] types)
    {
        if (!unboxed.TryGetValue((box, types), out var contents))
        {
            unboxed[(box, types)] = contents = Add(Op.Unbox, [box], types);
            unboxedOrder.Push((box, types));
        }

        return contents;
    }

    /// <summary>Whether each condition holds. Those after the first that fails are not computed.</summary>
    public Value All(IReadOnlyList<Func<Value>> conditions, int first = 0) => (conditions.Count - first) switch
    {
        0 => Constant.True,
        1 => conditions[first](),
        _ => If(conditions[first](), () => [All(conditions, first + 1)], () => [Constant.False])[0],
    };

    public Value[] ToLeaves(Value[] parts) => Array.Exists(parts, part => part.Type.IsVector)
        ? [.. parts.SelectMany(part => part.Type.IsVector ? Elements(part) : [part])]
        : parts;

    public Value[] ToParts(TypeLayout layout, Value[] leaves) => ToParts(layout.Parts(Vectors), leaves);

    public Value[] ToParts(IrType[] types, Value[] leaves)
    {
        var parts = types.Length == leaves.Length ? leaves : new Value[types.Length];
        for (int i = 0, next = 0; parts != leaves && i < parts.Length; i++)
        {
            parts[i] = types[i].IsVector ? Pack(leaves[next..(next += types[i].Count)]) : leaves[next++];
        }

        return parts;
    }

    protected override Region BuildRegion(ReadOnlySpan<IrType> parameterTypes, Func<Value[], Value[]> body)
    {
        var (outer, open) = ((step, stepCount), unboxedOrder.Count);
        (step, stepCount) = (null, 0);
        var region = base.BuildRegion(parameterTypes, body);
        EndStep();
        (step, stepCount) = outer;
        while (unboxedOrder.Count > open)
        {
            unboxed.Remove(unboxedOrder.Pop());
        }

        return region;
    }

    private Value[] Looping(Func<Value[]> build)
    {
        Span = Site ?? Span;
        (bool wasFree, IsFree) = (IsFree, AreLoopsFree);
        var results = build();
        IsFree = wasFree;
        return results;
    }

    private IEnumerable<Value> Elements(Value vector) =>
        Enumerable.Range(0, vector.Type.Count).Select(i => Extract(vector, i));

    private void EndStep()
    {
        step?[0] = Constant.Of(stepCount);
        (step, stepCount) = (null, 0);
    }
}
