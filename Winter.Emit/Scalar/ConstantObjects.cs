using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Scalar;

/// <summary>Turns the boxes in a constant, which the interpreter made, into those that compiled code reads.</summary>
internal static class ConstantObjects
{
    private static readonly ConditionalWeakTable<object, object> Converted = [];

    public static object For(object constant) =>
        HoldsReferences(constant) ? Converted.GetValue(constant, Convert) : constant;

    private static bool HoldsReferences(object? reference) => reference is InterpretedBox or object?[];

    /// <summary>Converts the insides first, with no recursion, since a list is as deep as it is long.</summary>
    private static object Convert(object root)
    {
        var done = new Dictionary<object, object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<(object Holder, bool AreInsidesDone)>([(root, false)]);
        while (pending.TryPop(out var next))
        {
            if (next.AreInsidesDone)
            {
                done[next.Holder] = next.Holder is InterpretedBox box ? Box(box) : Table((object?[])next.Holder);
            }
            else if (done.TryAdd(next.Holder, next.Holder))
            {
                pending.Push((next.Holder, true));
                var insides = (next.Holder as InterpretedBox)?.Contents.Select(datum => datum.Reference);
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

        object Box(InterpretedBox box)
        {
            var types = Array.ConvertAll(box.Types, ClrTypes.Of);
            object?[] contents = [.. box.Types.Zip(box.Contents, Leaf)];
            var type = typeof(Box<>).MakeGenericType(Bundle.TypeOf(types));
            return type.GetConstructors()[0].Invoke([Bundle.Create(types, contents)]);
        }
    }

    private static object Number(IrType type, Datum datum)
    {
        var cell = Array.CreateInstance(type.ElementClrType, 1);
        datum.Write(type.Kind, cell, 0);
        return cell.GetValue(0)!;
    }
}
