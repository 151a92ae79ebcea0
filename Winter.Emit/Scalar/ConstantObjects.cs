using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Scalar;

/// <summary>
/// Turns the boxes and closures in a constant, which the interpreter made, into those that compiled code uses.
/// </summary>
internal static class ConstantObjects
{
    /// <summary>A constant's closure is compiled once, for calls with any limits.</summary>
    private const Metering AnyLimits = Metering.Steps | Metering.Allocation | Metering.Polling;

    private static readonly ConditionalWeakTable<object, object> Converted = [];

    public static object For(object constant) =>
        !HoldsReferences(constant) ? constant
        : DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(constant, For)
        : Converted.GetValue(constant, Convert);

    private static bool HoldsReferences(object? reference) =>
        reference is InterpretedBox or InterpretedClosure or object?[];

    /// <summary>Converts the insides first, with no recursion, since a list is as deep as it is long.</summary>
    private static object Convert(object root)
    {
        var done = new Dictionary<object, object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<(object Holder, bool AreInsidesDone)>([(root, false)]);
        while (pending.TryPop(out var next))
        {
            if (next.AreInsidesDone)
            {
                done[next.Holder] = next.Holder switch
                {
                    InterpretedBox box => Box(box),
                    InterpretedClosure closure => Closure(closure),
                    var rows => Table((object?[])rows),
                };
            }
            else if (done.TryAdd(next.Holder, next.Holder))
            {
                pending.Push((next.Holder, true));
                var data = (next.Holder as InterpretedBox)?.Contents ?? (next.Holder as InterpretedClosure)?.Captures;
                var insides = data?.Select(datum => datum.Reference);
                foreach (object? inside in (insides ?? (object?[])next.Holder).Where(HoldsReferences))
                {
                    pending.Push((inside!, false));
                }
            }
        }

        return done[root];

        object? Done(object? reference) => HoldsReferences(reference) ? done[reference!] : reference;

        object? Leaf(IrType type, Datum datum) => type.IsReference ? Done(datum.Reference) : Number(type, datum);

        object Table(object?[] rows) =>
            Array.TrueForAll(rows, row => Done(row) == row) ? rows : Array.ConvertAll(rows, Done);

        object Box(InterpretedBox box) => Holder(typeof(Box<>), [], box.Types, box.Contents);

        object Closure(InterpretedClosure closure)
        {
            int captures = closure.Captures.Length;
            var function = Pipeline.For(Target.Scalar, AnyLimits).Run(closure.Function);
            var code = ScalarCompiler.ClosureCodeFor(function, captures);
            return Holder(typeof(Closure<>), [code], function.ParameterTypes[..captures], closure.Captures);
        }

        object Holder(Type generic, object?[] first, IrType[] leafTypes, Datum[] leaves)
        {
            var types = Array.ConvertAll(leafTypes, ClrTypes.Of);
            object? bundle = leaves.Length == 0 ? 0 : Bundle.Create(types, [.. leafTypes.Zip(leaves, Leaf)]);
            return generic.MakeGenericType(Bundle.TypeOf(types)).GetConstructors()[0].Invoke([.. first, bundle]);
        }
    }

    private static object Number(IrType type, Datum datum)
    {
        var cell = Array.CreateInstance(type.ElementClrType, 1);
        datum.Write(type.Kind, cell, 0);
        return cell.GetValue(0)!;
    }
}
