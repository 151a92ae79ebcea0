using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Winter.Ir;

namespace Winter.Il;

/// <summary>One of .NET's families of SIMD types. They all name their operations alike.</summary>
/// <param name="Operations">The static class, such as <see cref="Vector256"/>.</param>
/// <param name="Definition">The generic struct, such as <see cref="Vector256{T}"/>.</param>
/// <param name="Bytes">The size of one vector.</param>
internal sealed record VectorType(Type Operations, Type Definition, int Bytes)
{
    public static VectorType Bits128 { get; } = new(typeof(Vector128), typeof(Vector128<>), 16);

    public static VectorType Bits256 { get; } = new(typeof(Vector256), typeof(Vector256<>), 32);

    public static VectorType Bits512 { get; } = new(typeof(Vector512), typeof(Vector512<>), 64);

    /// <summary>
    /// The widest vectors that this processor has. <c>Vector&lt;T&gt;</c> stays at 256 bits under AVX-512, and
    /// <see cref="Vector512.IsHardwareAccelerated"/> is false on some processors where 512 bits are the fastest.
    /// </summary>
    public static VectorType Widest => Avx512F.IsSupported ? Bits512 : Avx2.IsSupported ? Bits256 : Bits128;

    public static VectorType Holding(IrType vector) =>
        vector.Count * vector.ElementBytes <= Bits128.Bytes ? Bits128 : Bits256;

    public static VectorType Of(Code vector)
    {
        var definition = vector.Type.GetGenericTypeDefinition();
        return definition == Bits128.Definition ? Bits128 : definition == Bits256.Definition ? Bits256 : Bits512;
    }

    public Type Of(Type element) => Definition.MakeGenericType(element);

    public Code Call(string name, params Code[] arguments) => Code.Call(Operations, name, arguments);

    /// <summary>A vector of all these elements.</summary>
    public Code Create(params Code[] elements) => Call(nameof(Vector128.Create), elements);

    /// <summary>
    /// A vector of two halves. .NET's own way starts from a local that is never set, which the JIT then keeps alive.
    /// </summary>
    public Code Join(params Code[] halves)
    {
        string widen = this == Bits512 ? nameof(Vector256.ToVector512Unsafe) : nameof(Vector128.ToVector256Unsafe);
        return Call(nameof(Vector256.WithUpper), Of(halves[0]).Call(widen, halves[0]), halves[1]);
    }

    public Code Broadcast(Code scalar) => Create(scalar);

    /// <summary>The lower and the upper half of each vector.</summary>
    public Code[] Halves(IlWriter il, Code[] vectors) => [.. Array.ConvertAll(vectors, il.Keep).SelectMany(vector =>
        new[] { Call(nameof(Vector256.GetLower), vector), Call(nameof(Vector256.GetUpper), vector) })];

    /// <summary>The same bits as a vector of another element.</summary>
    public Code Reinterpret(Code vector, Type element) => ElementOf(vector) == element
        ? vector
        : Code.Call(Operations, nameof(Vector128.As), [ElementOf(vector), element], vector);

    /// <summary>Chooses by a mask whose lanes, of 32 bits or more, are all ones or all zeros.</summary>
    public Code Select(Code mask, Code whenTrue, Code whenFalse)
    {
        var element = ElementOf(whenTrue);
        if (this != Bits256 || Widest != Bits256)
        {
            return Call(nameof(Vector128.ConditionalSelect), Reinterpret(mask, element), whenTrue, whenFalse);
        }

        // Unless it sees the comparison, the JIT chooses bit by bit, which takes AVX2 three instructions.
        Code[] operands = [whenFalse, whenTrue, mask];
        var floats = Array.ConvertAll(operands, operand => Reinterpret(operand, typeof(float)));
        return Reinterpret(Code.Call(typeof(Avx), nameof(Avx.BlendVariable), floats), element);
    }

    public Code ZeroIfNaN(IlWriter il, Code reals)
    {
        reals = il.Keep(reals);
        return Apply(il, Op.And, reals, Apply(il, Op.Eq, reals, reals));
    }

    /// <summary>Applies a primitive whose domain includes vectors.</summary>
    public Code Apply(IlWriter il, Op op, params Code[] operands) => op switch
    {
        Op.Min or Op.Max when IsFloat(operands[0]) => FloatExtreme(il, op, operands[0], operands[1]),

        // Negation must flip the sign of zero too, whichever way the runtime would implement it.
        Op.Neg when IsFloat(operands[0]) =>
            new FmaCode.Negation(operands[0], Apply(il, Op.Xor, operands[0], SignBits(ElementOf(operands[0])))),
        Op.Fma => FmaCode.OfVectors(this, operands),
        _ when OperatorFor(op) is { } name => Code.Call(operands[0].Type, name, operands),
        _ => Call(NameOf(op), operands),
    };

    /// <summary>
    /// Shifts every lane by one count: to the right arithmetically if the element is signed, and otherwise logically.
    /// </summary>
    public static Code Shift(Op op, Code vector, Code count) =>
        Code.Call(vector.Type, op == Op.Shl ? "op_LeftShift" : "op_RightShift", vector, count);

    public static Type ElementOf(Code vector) => vector.Type.GenericTypeArguments[0];

    /// <summary>The size of an element, which has 32 or 64 bits.</summary>
    public static int LaneBytes(Type element) =>
        element == typeof(float) || element == typeof(int) || element == typeof(uint) ? 4 : 8;

    private static bool IsFloat(Code vector) =>
        ElementOf(vector) == typeof(float) || ElementOf(vector) == typeof(double);

    private Code SignBits(Type element) => Broadcast(element == typeof(float) ? Code.Of(-0f) : Code.Of(-0d));

    private Code FloatExtreme(IlWriter il, Op op, Code a, Code b)
    {
        // The x86 instructions treat NaN and signed zeros exactly as the conditional expressions do.
        var native = Bytes switch
        {
            64 when Avx512F.IsSupported => typeof(Avx512F),
            32 when Avx.IsSupported => typeof(Avx),
            16 when Sse2.IsSupported => ElementOf(a) == typeof(float) ? typeof(Sse) : typeof(Sse2),
            _ => null,
        };
        if (native is not null)
        {
            return Code.Call(native, NameOf(op), a, b);
        }

        (a, b) = (il.Keep(a), il.Keep(b));
        return Select(Call(op == Op.Min ? nameof(Vector128.LessThan) : nameof(Vector128.GreaterThan), a, b), a, b);
    }

    private static string NameOf(Op op) => op switch
    {
        Op.Abs => nameof(Vector128.Abs),
        Op.Min => nameof(Vector128.Min),
        Op.Max => nameof(Vector128.Max),
        Op.Sqrt => nameof(Vector128.Sqrt),
        Op.Floor => nameof(Vector128.Floor),
        Op.Ceil => nameof(Vector128.Ceiling),
        Op.Eq => nameof(Vector128.Equals),
        Op.Lt => nameof(Vector128.LessThan),
        Op.Le => nameof(Vector128.LessThanOrEqual),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    // The JIT knows the operators. Methods such as Add it must inline, which it stops doing in a large method.
    private static string? OperatorFor(Op op) => op switch
    {
        Op.Add => "op_Addition",
        Op.Sub => "op_Subtraction",
        Op.Mul => "op_Multiply",
        Op.Div => "op_Division",
        Op.Neg => "op_UnaryNegation",
        Op.And => "op_BitwiseAnd",
        Op.Or => "op_BitwiseOr",
        Op.Xor => "op_ExclusiveOr",
        Op.Not => "op_OnesComplement",
        _ => null,
    };
}
