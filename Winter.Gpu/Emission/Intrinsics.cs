using System.Runtime.CompilerServices;
using ILGPU;

namespace Winter.Gpu.Emission;

/// <summary>
/// The methods that kernels call. ILGPU compiles each as a function of its own, and so cannot see through it; the
/// device's compiler then inlines them. Offsets are in bytes, and aligned.
/// </summary>
internal static class Intrinsics
{
    private const MethodImplOptions Apart = MethodImplOptions.NoInlining;

    [MethodImpl(Apart)]
    public static T Hide<T>(T value) where T : unmanaged => value;

    /// <summary>Only .NET runs this. ILGPU cannot translate it, and is given a stand-in.</summary>
    public static float Fma(float a, float b, float c) => MathF.FusedMultiplyAdd(a, b, c);

    /// <inheritdoc cref="Fma(float, float, float)"/>
    public static double Fma(double a, double b, double c) => Math.FusedMultiplyAdd(a, b, c);

    [MethodImpl(Apart)]
    public static int ThreadOf(Index1D index) => index;

    [MethodImpl(Apart)]
    public static long LengthOf(ArrayView<byte> memory) => memory.Length;

    [MethodImpl(Apart)]
    public static T Load<T>(ArrayView<byte> memory, long offset) where T : unmanaged =>
        memory.Cast<T>()[offset / Interop.SizeOf<T>()];

    [MethodImpl(Apart)]
    public static void Store<T>(ArrayView<byte> memory, long offset, T value) where T : unmanaged =>
        memory.Cast<T>()[offset / Interop.SizeOf<T>()] = value;

    /// <summary>Gives the old value.</summary>
    [MethodImpl(Apart)]
    public static int AtomicAdd(ArrayView<byte> memory, long offset, int value) =>
        Atomic.Add(ref memory.Cast<int>()[offset / sizeof(int)], value);

    [MethodImpl(Apart)]
    public static void AtomicMin(ArrayView<byte> memory, long offset, int value) =>
        Atomic.Min(ref memory.Cast<int>()[offset / sizeof(int)], value);
}
