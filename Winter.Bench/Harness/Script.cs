using Winter.Bench.Races;

namespace Winter.Bench.Harness;

/// <summary>The Winter side of the workloads.</summary>
internal static class Script
{
    public static KernelOptions OneThread { get; } = new() { Threads = 1 };

    public static WinterProgram Compile(string name) => WinterProgram.Compile(
        Race.Read($"{name}.win"), new WinterOptions { RealIsDouble = false, FloatLiteralsAreDouble = false });

    public static Contender Map<TInput, TOutput>(WinterProgram program, string function, TInput[] input)
    {
        var kernel = program.GetMapKernel<TInput, TOutput>(function, OneThread);
        return Filling<TOutput>(Contender.Winter, input.Length, output => kernel.Run(input, output));
    }

    /// <summary>A contender that fills the same array on each run.</summary>
    public static Contender Filling<T>(string name, int length, Action<T[]> fill)
    {
        var output = new T[length];
        return new Contender(name, () =>
        {
            fill(output);
            return output;
        });
    }
}
