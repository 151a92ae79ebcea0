namespace Winter.Semantics;

internal enum PrimitiveKind
{
    Error,
    Bool,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Float,
    Double,
    Char,
    String,
    Opaque,
}

/// <summary>A built-in type that has no components. There is one object for each kind.</summary>
internal sealed class PrimitiveType : TypeSymbol
{
    /// <summary>The type of an expression that has an error. A program that compiles holds none.</summary>
    public static readonly PrimitiveType Error = new(PrimitiveKind.Error, "?", 0) { IsError = true };
    public static readonly PrimitiveType Bool = new(PrimitiveKind.Bool, "bool", 0);
    public static readonly PrimitiveType Int8 = new(PrimitiveKind.Int8, "int8", 8);
    public static readonly PrimitiveType UInt8 = new(PrimitiveKind.UInt8, "uint8", 8);
    public static readonly PrimitiveType Int16 = new(PrimitiveKind.Int16, "int16", 16);
    public static readonly PrimitiveType UInt16 = new(PrimitiveKind.UInt16, "uint16", 16);
    public static readonly PrimitiveType Int32 = new(PrimitiveKind.Int32, "int", 32);
    public static readonly PrimitiveType UInt32 = new(PrimitiveKind.UInt32, "uint", 32);
    public static readonly PrimitiveType Int64 = new(PrimitiveKind.Int64, "int64", 64);
    public static readonly PrimitiveType UInt64 = new(PrimitiveKind.UInt64, "uint64", 64);
    public static readonly PrimitiveType Float = new(PrimitiveKind.Float, "float", 32);
    public static readonly PrimitiveType Double = new(PrimitiveKind.Double, "double", 64);
    public static readonly PrimitiveType Char = new(PrimitiveKind.Char, "char", 0);
    public static readonly PrimitiveType String = new(PrimitiveKind.String, "string", 0);
    public static readonly PrimitiveType Opaque = new(PrimitiveKind.Opaque, "opaque", 0);

    private readonly string name;

    private PrimitiveType(PrimitiveKind kind, string name, int bits)
        : base((int)kind)
    {
        Kind = kind;
        Bits = bits;
        this.name = name;
    }

    public PrimitiveKind Kind { get; }

    /// <summary>The width of a number, and zero for any other type.</summary>
    public int Bits { get; }

    public bool IsNumeric => Bits > 0;

    public bool IsFloating => Kind is PrimitiveKind.Float or PrimitiveKind.Double;

    public bool IsInteger => IsNumeric && !IsFloating;

    public bool IsUnsigned =>
        Kind is PrimitiveKind.UInt8 or PrimitiveKind.UInt16 or PrimitiveKind.UInt32 or PrimitiveKind.UInt64;

    public static PrimitiveType Integer(int bits, bool unsigned) => bits switch
    {
        8 => unsigned ? UInt8 : Int8,
        16 => unsigned ? UInt16 : Int16,
        32 => unsigned ? UInt32 : Int32,
        _ => unsigned ? UInt64 : Int64,
    };

    /// <summary>Whether this type has exactly the value of an integer.</summary>
    public bool Holds(Int128 value) => Kind switch
    {
        PrimitiveKind.Float => (Int128)(float)value == value,
        PrimitiveKind.Double => (Int128)(double)value == value,
        _ => IsInteger && Wrap(value) == value,
    };

    /// <summary>The value of this integer type that has the low bits of <paramref name="value"/>.</summary>
    public Int128 Wrap(Int128 value)
    {
        int unused = 128 - Bits;
        return IsUnsigned ? (value << unused) >>> unused : (value << unused) >> unused;
    }

    public override string ToString() => name;

    protected override bool HasShapeOf(TypeSymbol other) => ReferenceEquals(this, other);
}
