namespace Winter.Ir;

/// <summary>
/// A number, a bool, a vector with one number in every element, a null reference, a box that the interpreter made, or a
/// <i>table</i>: a buffer that nobody writes to. A box or a table may hold the interpreter's closures of lowered
/// functions, and a constant may be one. Equal constants compare equal.
/// </summary>
internal sealed class Constant(IrType type, Datum datum) : Value(type)
{
    public static Constant True { get; } = new(IrType.Bool, Datum.Of(true));

    public static Constant False { get; } = new(IrType.Bool, Datum.Of(false));

    public Datum Datum { get; } = datum;

    public Array? Table => Datum.Reference as Array;

    public static Constant Of(bool value) => value ? True : False;

    public static Constant Of(int value) => Integer(IrType.I32, value);

    public static Constant Of(long value) => Integer(IrType.I64, value);

    public static Constant Of(float value) => new(IrType.F32, Datum.Of(value));

    public static Constant Of(double value) => new(IrType.F64, Datum.Of(value));

    public static Constant Integer(IrType type, long value) => new(type, Datum.Wrap(type.Kind, (ulong)value));

    public static Constant Float(IrType type, double value) =>
        new(type, type.Kind == Kind.F32 ? Datum.Of((float)value) : Datum.Of(value));

    /// <summary>Zero, false or null. It also stands for a value that is never read.</summary>
    public static Constant Zero(IrType type) => new(type, default);

    public override bool Equals(object? obj) => obj is Constant other && Type == other.Type && Datum == other.Datum;

    public override int GetHashCode() => HashCode.Combine(Type, Datum);
}
