using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Ir;

namespace Winter.Marshalling;

/// <summary>
/// Emits the moves between leaves and an array of <see cref="Datum"/>, for calls that have no static types.
/// </summary>
internal static class DatumCode
{
    public static Code[] Read(Code data, IrType[] types) =>
    [
        .. types.Select((type, i) => type.IsReference
            ? Code.Call(typeof(DatumCode), nameof(GetReference), data, Code.Of(i)).As(ClrTypes.Of(type))
            : Code.Call(typeof(DatumCode), nameof(Get), [type.ElementClrType], data, Code.Of(i))),
    ];

    public static Code Pack(IlWriter il, IrType[] types, Code[] leaves)
    {
        var data = il.Save(Code.Call(typeof(DatumCode), nameof(New), Code.Of(types.Length)));
        foreach (var (i, type) in types.Index())
        {
            var (index, kind) = (Code.Of(i), Code.Of((int)type.Kind));
            il.Do(type.IsReference
                ? Code.Call(typeof(DatumCode), nameof(SetReference), data, index, leaves[i].As(typeof(object)))
                : Code.Call(typeof(DatumCode), nameof(Set), data, index, leaves[i].As(type.ElementClrType), kind));
        }

        return data;
    }

    public static Datum[] New(int length) => new Datum[length];

    public static object? GetReference(Datum[] data, int index) => data[index].Reference;

    public static void SetReference(Datum[] data, int index, object? value) => data[index] = Datum.OfReference(value);

    public static T Get<T>(Datum[] data, int index)
    {
        ulong bits = data[index].Bits;
        return Unsafe.As<ulong, T>(ref bits);
    }

    public static void Set<T>(Datum[] data, int index, T value, int kind)
    {
        ulong bits = 0;
        Unsafe.As<ulong, T>(ref bits) = value;
        data[index] = Datum.Wrap((Kind)kind, bits);
    }
}
