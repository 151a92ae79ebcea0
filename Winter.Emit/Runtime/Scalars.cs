using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Winter.Runtime;

/// <summary>The scalar primitives that are more than one IL instruction. The JIT inlines them.</summary>
internal static class Scalars
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static T Divide<T>(T a, T b) where T : IBinaryInteger<T> =>
        b == T.AllBitsSet ? unchecked(T.Zero - a) : a / b;

    [MethodImpl(Inline)]
    public static T Remainder<T>(T a, T b) where T : IBinaryInteger<T> => b == T.AllBitsSet ? T.Zero : a % b;

    [MethodImpl(Inline)]
    public static int MultiplyHigh(int a, int b) => (int)(((long)a * b) >> 32);

    [MethodImpl(Inline)]
    public static uint MultiplyHigh(uint a, uint b) => (uint)(((ulong)a * b) >> 32);

    [MethodImpl(Inline)]
    public static long MultiplyHigh(long a, long b) => Math.BigMul(a, b, out _);

    [MethodImpl(Inline)]
    public static ulong MultiplyHigh(ulong a, ulong b) => Math.BigMul(a, b, out _);

    // The x86 minimum and maximum treat NaN and signed zeros exactly as the conditional expressions do.
    [MethodImpl(Inline)]
    public static float Min(float a, float b) => Sse.IsSupported
        ? Sse.MinScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : a < b ? a : b;

    [MethodImpl(Inline)]
    public static float Max(float a, float b) => Sse.IsSupported
        ? Sse.MaxScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : a > b ? a : b;

    [MethodImpl(Inline)]
    public static double Min(double a, double b) => Sse2.IsSupported
        ? Sse2.MinScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : a < b ? a : b;

    [MethodImpl(Inline)]
    public static double Max(double a, double b) => Sse2.IsSupported
        ? Sse2.MaxScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : a > b ? a : b;

    /// <summary>Selects by a mask of all ones or all zeros, which no branch predictor can get wrong.</summary>
    [MethodImpl(Inline)]
    public static float Blend(int mask, float a, float b) => Vector128.ConditionalSelect(
        Vector128.CreateScalarUnsafe(mask).AsSingle(),
        Vector128.CreateScalarUnsafe(a),
        Vector128.CreateScalarUnsafe(b)).ToScalar();

    [MethodImpl(Inline)]
    public static double Blend(int mask, double a, double b) => Vector128.ConditionalSelect(
        Vector128.CreateScalarUnsafe((long)mask).AsDouble(),
        Vector128.CreateScalarUnsafe(a),
        Vector128.CreateScalarUnsafe(b)).ToScalar();

    [MethodImpl(Inline)]
    public static int Blend(int mask, int a, int b) => b ^ ((a ^ b) & mask);

    [MethodImpl(Inline)]
    public static long Blend(int mask, long a, long b) => b ^ ((a ^ b) & mask);

    [MethodImpl(Inline)]
    public static T Choose<T>(bool condition, T a, T b) => condition ? a : b;
}
