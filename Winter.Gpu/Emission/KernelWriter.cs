using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;

namespace Winter.Gpu.Emission;

/// <summary>
/// Writes IL that ILGPU translates faithfully. ILGPU 1.5.3 silently miscompiles much ordinary IL, even with its
/// optimisations off, so kernels keep to a few rules that leave it nothing to rewrite:
/// <list type="bullet">
/// <item>Every value is an int, a long, a float or a double. ILGPU confuses bools and the other integers.</item>
/// <item>Every constant is hidden. ILGPU reassociates floats, drops <c>+ 0.0</c> and divides by shifting.</item>
/// <item>Every conversion is hidden. ILGPU merges one into the next, and loses its sign.</item>
/// <item>Every comparison becomes an int at once. ILGPU inverts comparisons with no thought for NaN.</item>
/// <item>
/// A value is hidden as it is copied to a variable of a branch or a loop, and no conditional jump goes straight to
/// where paths meet. ILGPU reads stale copies of phi nodes that were swapped, and assigns them before it has tested
/// the condition.
/// </item>
/// </list>
/// </summary>
internal sealed class KernelWriter(ILGenerator generator) : IlWriter(generator)
{
    /// <summary>The type that holds a value. A buffer is its offset into the kernel's data.</summary>
    public static Type TypeOf(IrType type) => type switch
    {
        { IsReference: true } or { Kind: Kind.I64 or Kind.U64 } => typeof(long),
        { Kind: Kind.F32 } => typeof(float),
        { Kind: Kind.F64 } => typeof(double),
        _ => typeof(int),
    };

    /// <summary>The same value, of which ILGPU knows nothing.</summary>
    public static Code Hide(Code value) => Code.Call(typeof(Intrinsics), nameof(Intrinsics.Hide), value);

    public static Code Int(int value) => Hide(Code.Of(value));

    public static Code Long(long value) => Hide(Code.Of(value));

    /// <summary>A float is written as its bits, since ILGPU's literals lose -0.0 and the bits of a NaN.</summary>
    public static Code Number(IrType type, Datum datum)
    {
        var bits = type.ElementBytes == sizeof(long) ? Long(datum.AsInt64) : Int((int)datum.Bits);
        return type.IsFloat ? ScalarCode.BitCast(type, bits) : bits;
    }

    /// <summary>The bits of a float or a double, as an int or a long.</summary>
    public static Code BitsOf(Code number) =>
        ScalarCode.BitCast(number.Type == typeof(float) ? IrType.I32 : IrType.I64, number);

    /// <summary>
    /// The index if it is below the length, and otherwise zero. The passes remove a check where IEEE 754 proves an
    /// index right, and a device that flushes subnormals or divides roughly must still keep to its own memory.
    /// </summary>
    public Code Confine(Code index, Code length)
    {
        var kept = Keep(index);
        return Instructions.Select(Instructions.LessUnsigned(kept, length), kept, Instructions.Integer(kept, 0));
    }

    /// <summary>Writes a branch whose arms may assign to locals.</summary>
    public void IfElse(Code condition, Action whenTrue, Action whenFalse)
    {
        var (otherwise, after) = (NewLabel(), NewLabel());
        JumpUnless(condition, otherwise);
        whenTrue();
        Jump(after);
        Mark(otherwise);
        whenFalse();
        Jump(after);
        Mark(after);
    }

    /// <summary>Writes a branch that has nothing to do when its condition is false.</summary>
    public void When(Code condition, Action body) => IfElse(condition, body, static () => { });
}
