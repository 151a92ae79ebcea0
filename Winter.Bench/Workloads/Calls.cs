using System.Runtime.CompilerServices;
using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>Contenders that call a delegate once for each input.</summary>
internal static class Calls
{
    public const int Count = 1000;

    public static Contender Of<TFirst, TSecond, TResult>(
        string name, TFirst[] first, TSecond[] second, Func<TFirst, TSecond, TResult> function) =>
        Script.Filling<TResult>(name, first.Length, output => Loop(function, first, second, output));

    public static Contender Of<T, TResult>(string name, T[] inputs, Func<T, TResult> function) =>
        Script.Filling<TResult>(name, inputs.Length, output => Loop(function, inputs, output));

    public static Contender Of<T>(string name, T[] first, T[] second, T[] third, Func<T, T, T, T> function) =>
        Script.Filling<T>(name, first.Length, output => Loop(function, first, second, third, output));

    // Compiled once and with no profile, so that the JIT cannot inline the C# delegate and leave no call to measure.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Loop<TFirst, TSecond, TResult>(
        Func<TFirst, TSecond, TResult> function, TFirst[] first, TSecond[] second, TResult[] output)
    {
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = function(first[i], second[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Loop<T, TResult>(Func<T, TResult> function, T[] inputs, TResult[] output)
    {
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = function(inputs[i]);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Loop<T>(Func<T, T, T, T> function, T[] first, T[] second, T[] third, T[] output)
    {
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = function(first[i], second[i], third[i]);
        }
    }
}
