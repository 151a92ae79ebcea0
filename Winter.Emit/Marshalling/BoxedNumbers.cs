using Winter.Ir;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>
/// Converts boxed bools and numbers without emitting code, so that a first call need not wait for the JIT.
/// </summary>
internal static class BoxedNumbers
{
    public static Datum ToDatum(object value) => value switch
    {
        bool truth => Datum.Of(truth),
        float single => Datum.Of(single),
        double wide => Datum.Of(wide),
        _ => new Datum((ulong)IntegerOf(value)),
    };

    public static object FromDatum(Kind kind, Datum datum) => kind switch
    {
        Kind.Bool => datum.AsBool,
        Kind.I8 => (sbyte)datum.Bits,
        Kind.U8 => (byte)datum.Bits,
        Kind.I16 => (short)datum.Bits,
        Kind.U16 => (ushort)datum.Bits,
        Kind.I32 => (int)datum.Bits,
        Kind.U32 => (uint)datum.Bits,
        Kind.I64 => datum.AsInt64,
        Kind.U64 => datum.Bits,
        Kind.F32 => datum.AsSingle,
        _ => (object)datum.AsDouble,
    };

    /// <summary>Whether a number of one type may stand for one of another, if the very value fits.</summary>
    public static bool MayConvert(object value, TypeSymbol type) => type is PrimitiveType target && value switch
    {
        float or double => target.IsFloating,
        sbyte or byte or short or ushort or int or uint or long or ulong => target.IsNumeric,
        _ => false,
    };

    /// <summary>The same number in another type, or null if that would change it.</summary>
    public static Datum? Convert(object value, PrimitiveType type)
    {
        if (value is not (float or double))
        {
            var integer = IntegerOf(value);
            return type.Holds(integer) ? new Datum((ulong)BoundLiteral.OfInteger(type, integer).Bits) : null;
        }

        double number = value is float single ? single : (double)value;
        return type == PrimitiveType.Double ? Datum.Of(number)
            : number.Equals((float)number) ? Datum.Of((float)number)
            : null;
    }

    public static Int128 IntegerOf(object value) => Type.GetTypeCode(value.GetType()) == TypeCode.UInt64
        ? (Int128)System.Convert.ToUInt64(value, null)
        : System.Convert.ToInt64(value, null);
}
