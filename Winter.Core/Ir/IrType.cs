namespace Winter.Ir;

/// <summary>The type of an IR value.</summary>
/// <remarks>
/// The count would fit a byte. But it is used as a divisor, and when the .NET 10 JIT has spilled a struct's byte field
/// it divides by all four bytes of the stack slot.
/// </remarks>
internal readonly record struct IrType(Kind Kind, Form Form = Form.Scalar, int Count = 1)
{
    /// <summary>The size of the widest IR vector.</summary>
    public const int MaxVectorBytes = 32;

    public static IrType Bool => new(Kind.Bool);

    public static IrType I32 => new(Kind.I32);

    public static IrType U32 => new(Kind.U32);

    public static IrType I64 => new(Kind.I64);

    public static IrType U64 => new(Kind.U64);

    public static IrType F32 => new(Kind.F32);

    public static IrType F64 => new(Kind.F64);

    public static IrType Object => new(Kind.Object);

    /// <summary>The scalar that a vector, buffer or slot holds.</summary>
    public IrType Element => new(Kind);

    public bool IsReference => Form == Form.Buffer || Kind == Kind.Object;

    public bool IsVector => Form == Form.Vector;

    public bool IsBool => this == Bool;

    /// <summary>Whether this is an integer, or a vector of them.</summary>
    public bool IsInteger => Form <= Form.Vector && Kind is >= Kind.I8 and <= Kind.U64;

    /// <summary>Whether this is a float or a double, or a vector of them.</summary>
    public bool IsFloat => Form <= Form.Vector && Kind is Kind.F32 or Kind.F64;

    public bool IsSigned => Kind is Kind.I8 or Kind.I16 or Kind.I32 or Kind.I64;

    /// <summary>The size of one element in memory.</summary>
    public int ElementBytes => Kind switch
    {
        Kind.Bool or Kind.I8 or Kind.U8 => 1,
        Kind.I16 or Kind.U16 => 2,
        Kind.I32 or Kind.U32 or Kind.F32 => 4,
        _ => 8,
    };

    public int ElementBits => ElementBytes * 8;

    /// <summary>The .NET type of one element. A buffer is an array of it, in the interpreter and in IL alike.</summary>
    public Type ElementClrType => Kind switch
    {
        Kind.Bool => typeof(bool),
        Kind.I8 => typeof(sbyte),
        Kind.U8 => typeof(byte),
        Kind.I16 => typeof(short),
        Kind.U16 => typeof(ushort),
        Kind.I32 => typeof(int),
        Kind.U32 => typeof(uint),
        Kind.I64 => typeof(long),
        Kind.U64 => typeof(ulong),
        Kind.F32 => typeof(float),
        Kind.F64 => typeof(double),
        _ => typeof(object),
    };

    public static IrType VectorOf(IrType element, int count) => new(element.Kind, Form.Vector, count);

    public static IrType BufferOf(IrType element) => new(element.IsReference ? Kind.Object : element.Kind, Form.Buffer);

    public static IrType SlotOf(IrType element) => new(element.Kind, Form.Slot);

    public override string ToString()
    {
        string element = Kind.ToString().ToLowerInvariant();
        return Form switch
        {
            Form.Scalar => element,
            Form.Vector => $"{element}x{Count}",
            Form.Buffer => $"{element}[]",
            _ => $"slot<{element}>",
        };
    }
}
