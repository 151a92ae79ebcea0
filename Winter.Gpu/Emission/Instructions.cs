using System.Reflection.Emit;
using ILGPU.Util;
using Winter.Il;

namespace Winter.Gpu.Emission;

/// <summary>
/// Single instructions, under the rules of <see cref="KernelWriter"/>. They take integers as signed unless they say
/// otherwise, and those that can overflow are for addresses and counters, which do not.
/// </summary>
internal static class Instructions
{
    extension(Code)
    {
        public static Code operator +(Code a, Code b) => Code.Op(OpCodes.Add, a.Type, a, b);

        public static Code operator -(Code a, Code b) => Code.Op(OpCodes.Sub, a.Type, a, b);

        public static Code operator *(Code a, Code b) => Code.Op(OpCodes.Mul, a.Type, a, b);

        public static Code operator /(Code a, Code b) => Code.Op(OpCodes.Div, a.Type, a, b);

        public static Code operator %(Code a, Code b) => Code.Op(OpCodes.Rem, a.Type, a, b);

        public static Code operator &(Code a, Code b) => Code.Op(OpCodes.And, a.Type, a, b);

        public static Code operator |(Code a, Code b) => Code.Op(OpCodes.Or, a.Type, a, b);

        public static Code operator ^(Code a, Code b) => Code.Op(OpCodes.Xor, a.Type, a, b);

        public static Code operator <<(Code a, int count) => Code.Op(OpCodes.Shl, a.Type, a, KernelWriter.Int(count));

        public static Code operator >>(Code a, int count) => Code.Op(OpCodes.Shr, a.Type, a, KernelWriter.Int(count));

        public static Code operator >>>(Code a, int count) =>
            Code.Op(OpCodes.Shr_Un, a.Type, a, KernelWriter.Int(count));
    }

    /// <summary>An integer of the type of <paramref name="like"/>.</summary>
    public static Code Integer(Code like, long value) =>
        like.Type == typeof(long) ? KernelWriter.Long(value) : KernelWriter.Int((int)value);

    public static Code Equal(Code a, Code b) => Compare(OpCodes.Ceq, a, b);

    public static Code Less(Code a, Code b) => Compare(OpCodes.Clt, a, b);

    public static Code LessUnsigned(Code a, Code b) => Compare(OpCodes.Clt_Un, a, b);

    public static Code IsNegative(Code integer) => Less(integer, Integer(integer, 0));

    public static Code Not(Code condition) => condition ^ KernelWriter.Int(1);

    public static Code Select(Code condition, Code whenTrue, Code whenFalse) =>
        Code.Call(
            typeof(Utilities),
            nameof(Utilities.Select),
            [whenTrue.Type],
            condition.As(typeof(bool)),
            whenTrue,
            whenFalse);

    /// <summary>Converts as C does: a float must be in the range of an integer that it is to become.</summary>
    public static Code Cast<T>(Code value) => Cast(typeof(T), value);

    /// <inheritdoc cref="Cast{T}"/>
    public static Code Cast(Type type, Code value)
    {
        var opCode = Type.GetTypeCode(type) switch
        {
            TypeCode.Int32 => OpCodes.Conv_I4,
            TypeCode.Int64 => OpCodes.Conv_I8,
            TypeCode.Single => OpCodes.Conv_R4,
            _ => OpCodes.Conv_R8,
        };
        return type == value.Type ? value : KernelWriter.Hide(Code.Op(opCode, type, value));
    }

    public static Code ZeroExtend(Code word) => Cast<long>(word) & KernelWriter.Long(uint.MaxValue);

    private static Code Compare(OpCode opCode, Code a, Code b) =>
        Code.Op(OpCodes.Conv_I4, typeof(int), Code.Op(opCode, typeof(bool), a, b));
}
