using System.Reflection;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;

namespace Winter.Marshalling;

/// <summary>
/// Emits the moves between leaves and an array of <see cref="Datum"/>, for calls that have no static types.
/// </summary>
internal static class DatumCode
{
    private static readonly FieldInfo[] Fields = typeof(Datum).GetFields(
        BindingFlags.Instance | BindingFlags.NonPublic);
    private static readonly FieldInfo Bits = Fields.Single(field => field.FieldType == typeof(ulong));
    private static readonly FieldInfo Reference = Fields.Single(field => field.FieldType == typeof(object));

    public static Code[] Read(Code data, IrType[] types) =>
        [.. types.Select((type, i) => Address(data, i, type).Read(ClrTypes.Of(type)))];

    public static Code Pack(IlWriter il, IrType[] types, Code[] leaves)
    {
        var data = il.Save(Code.Of(types.Length).WithType(OpCodes.Newarr, typeof(Datum)).As(typeof(Datum[])));
        Write(il, data, types, leaves, first: 0);
        return data;
    }

    /// <summary>Writes leaves from an index on, over zeros or over earlier leaves of the same types.</summary>
    public static void Write(IlWriter il, Code data, IrType[] types, Code[] leaves, int first)
    {
        foreach (var (i, type) in types.Index())
        {
            // Any other number fills the low bytes, and the rest stay zero.
            var leaf = type is { IsSigned: true, IsReference: false }
                ? Code.Op(OpCodes.Conv_I8, typeof(long), leaves[i])
                : leaves[i].As(ClrTypes.Of(type));
            il.Do(Address(data, first + i, type).Write(leaf));
        }
    }

    private static Code Address(Code data, int index, IrType type) =>
        new Code(typeof(Datum).MakeByRefType(), [data, Code.Of(index)], il => il.Emit(OpCodes.Ldelema, typeof(Datum)))
            .FieldAddress(type.IsReference ? Reference : Bits);
}
