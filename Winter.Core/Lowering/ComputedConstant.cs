using Winter.Interpretation;
using Winter.Ir;

namespace Winter.Lowering;

/// <summary>
/// A named constant's value. Its numbers, tables and boxes are IR constants. Each closure is made anew from what it
/// captured, so that the passes see which function it is and can call that directly.
/// </summary>
internal sealed class ComputedConstant
{
    /// <summary>Each use builds this many at most. Closures that capture each other can be any number.</summary>
    private const int MaxClosures = 256;

    private readonly IrType[] types;
    private readonly Datum[] leaves;

    /// <summary>For the code of each closure, the function that was lowered.</summary>
    private readonly Dictionary<IrFunction, IrFunction> originals = [];

    private ComputedConstant(IrType[] types, Datum[] leaves) => (this.types, this.leaves) = (types, leaves);

    public bool HasClosures => originals.Count > 0;

    /// <summary>Null for what no code can hold: a host's object, or a closure inside a table or a box.</summary>
    /// <param name="types">The types of the leaves.</param>
    /// <param name="leaves">What the interpreter gave.</param>
    /// <param name="findOriginal">Gives the lowered function that some code which ran was made from.</param>
    public static ComputedConstant? Of(IrType[] types, Datum[] leaves, Func<IrFunction, IrFunction?> findOriginal)
    {
        var constant = new ComputedConstant(types, leaves);
        var pending = new Stack<(IrType Type, Datum Datum)>(types.Zip(leaves));
        for (int closures = 0; pending.TryPop(out var leaf);)
        {
            if (leaf.Datum.Reference is InterpretedClosure closure && ++closures <= MaxClosures
                && findOriginal(closure.Function) is { } original)
            {
                constant.originals[closure.Function] = original;
                original.ParameterTypes.Zip(closure.Captures).ToList().ForEach(pending.Push);
            }
            else if (leaf.Datum.Reference is { } reference && !IsData(leaf.Type, reference))
            {
                return null;
            }
        }

        return constant;
    }

    public Value[] Leaves(IrBuilder builder) => Build(types, leaves, builder);

    private static bool IsData(IrType type, object root)
    {
        // Rows and boxes may be shared many times over, so each is looked at once.
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<object?>([root]);
        while (pending.TryPop(out object? reference))
        {
            switch (reference)
            {
                case InterpretedBox box when seen.Add(box):
                    Array.ForEach(box.Contents, datum => pending.Push(datum.Reference));
                    break;
                case object?[] rows when seen.Add(rows):
                    Array.ForEach(rows, pending.Push);
                    break;
                case not (null or Array or InterpretedBox):
                    return false;
            }
        }

        return type.Form == Form.Buffer || root is InterpretedBox;
    }

    private Value[] Build(IrType[] types, Datum[] data, IrBuilder builder) =>
    [
        .. types.Zip(data, (type, datum) => datum.Reference is InterpretedClosure { Function: var code } closure
            ? builder.Add(Op.Closure, Build(code.ParameterTypes, closure.Captures, builder), [type], originals[code])[0]
            : new Constant(type, datum)),
    ];
}
