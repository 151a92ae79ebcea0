using Winter.Interpretation;
using Winter.Ir;

namespace Winter.Lowering;

/// <summary>
/// A named constant's value. Its numbers, tables and boxes are IR constants, with the closures that lie inside them.
/// Any other closure is made anew from what it captured, so that the passes see which function it is and can call that
/// directly.
/// </summary>
internal sealed class ComputedConstant
{
    /// <summary>Each use builds this many at most. Closures that capture each other can be any number.</summary>
    private const int MaxClosures = 256;

    /// <summary>Marks the lowered functions that the closures of constants have as their code.</summary>
    private static readonly object CodeKey = new();

    private readonly IrType[] types;
    private readonly Datum[] leaves;

    private ComputedConstant(IrType[] types, Datum[] leaves) => (this.types, this.leaves) = (types, leaves);

    public bool HasClosures { get; private init; }

    /// <summary>
    /// Null for what no code can hold: a host's object, or a closure that calls the host and would be hidden from those
    /// who search the code for such calls.
    /// </summary>
    /// <param name="types">The types of the leaves.</param>
    /// <param name="leaves">What the interpreter gave. Its closures are changed to run lowered code.</param>
    /// <param name="findOriginal">Gives the lowered function that some code which ran was made from.</param>
    public static ComputedConstant? Of(IrType[] types, Datum[] leaves, Func<IrFunction, IrFunction?> findOriginal)
    {
        if (!Array.Exists(types, type => type.IsReference))
        {
            return new ComputedConstant(types, leaves);
        }

        var walk = new Walk(findOriginal);
        if (types.Zip(leaves).Any(leaf => leaf.First.Form != Form.Buffer && leaf.Second.Reference is Array)
            || !walk.Visit(leaves))
        {
            return null;
        }

        var constant = new ComputedConstant(types, leaves) { HasClosures = walk.Closures.Count > 0 };
        var hidden = walk.Closures.Except(constant.Rebuilt()).Select(closure => closure.Function).Distinct();
        return hidden.SelectMany(CallGraph.Reachable).Any(code => code.Body.Contains(Op.CallHost)) ? null : constant;
    }

    public Value[] Leaves(IrBuilder builder)
    {
        int closures = 0;
        return Build(types, leaves);

        Value[] Build(IrType[] types, Datum[] data) =>
        [
            .. types.Zip(data, (type, datum) => datum.Reference is InterpretedClosure made && ++closures <= MaxClosures
                ? builder.Closure(made.Function, Build(made.Function.ParameterTypes, made.Captures))
                : new Constant(type, datum)),
        ];
    }

    /// <summary>The closures that <see cref="Leaves"/> makes anew.</summary>
    private List<InterpretedClosure> Rebuilt()
    {
        List<InterpretedClosure> rebuilt = [];
        Add(leaves);
        return rebuilt;

        void Add(Datum[] data)
        {
            foreach (var closure in data.Select(datum => datum.Reference).OfType<InterpretedClosure>())
            {
                if (rebuilt.Count < MaxClosures)
                {
                    rebuilt.Add(closure);
                    Add(closure.Captures);
                }
            }
        }
    }

    /// <summary>Looks once at each thing that a value reaches, since it may be shared many times over.</summary>
    private sealed class Walk(Func<IrFunction, IrFunction?> findOriginal)
    {
        private readonly Dictionary<object, object> replacements = new(ReferenceEqualityComparer.Instance);
        private readonly Stack<Array> pending = new();
        private bool canBeHeld = true;

        public List<InterpretedClosure> Closures { get; } = [];

        /// <summary>Writes only what changes, which is never a part of another constant.</summary>
        public bool Visit(Datum[] leaves)
        {
            pending.Push(leaves);
            while (canBeHeld && pending.TryPop(out var holder))
            {
                var data = holder as Datum[];
                for (int i = 0; i < holder.Length; i++)
                {
                    if ((data is null ? holder.GetValue(i) : data[i].Reference) is { } old
                        && Replacement(old) is var changed && changed != old)
                    {
                        holder.SetValue(data is null ? changed : Datum.OfReference(changed), i);
                    }
                }
            }

            return canBeHeld;
        }

        private object Replacement(object reference)
        {
            if (!replacements.TryAdd(reference, reference))
            {
                return replacements[reference];
            }

            switch (reference)
            {
                case InterpretedClosure closure when Original(closure.Function) is { } code:
                    Closures.Add(code == closure.Function ? closure : new(code, closure.Captures));
                    pending.Push(closure.Captures);
                    return replacements[reference] = Closures[^1];
                case InterpretedBox box:
                    pending.Push(box.Contents);
                    break;
                case object?[] rows:
                    pending.Push(rows);
                    break;
                default:
                    canBeHeld &= reference is Array;
                    break;
            }

            return reference;
        }

        private IrFunction? Original(IrFunction ran) => ran.FindDerived<IrFunction>(CodeKey)
            ?? (findOriginal(ran) is { } original ? original.AddDerived(CodeKey, original) : null);
    }
}
