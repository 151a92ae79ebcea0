using System.Numerics;

namespace Winter.Bench.Harness;

/// <summary>The Winter side of the workloads.</summary>
internal static class Script
{
    public static KernelOptions OneThread { get; } = new() { Threads = 1 };

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Script).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static WinterProgram Compile(string name, bool realIsDouble = false, string preamble = "")
    {
        var options = new WinterOptions { RealIsDouble = realIsDouble, FloatLiteralsAreDouble = realIsDouble };
        return WinterProgram.Compile(preamble + Text(name), options);
    }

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

    /// <summary>Seeded inputs, evenly spread.</summary>
    public static T[] Uniform<T>(int count, double low, double high, int seed = 1) where T : INumber<T>
    {
        var random = new Random(seed);
        var numbers = Enumerable.Range(0, count).Select(_ => low + ((high - low) * random.NextDouble()));
        return [.. numbers.Select(T.CreateTruncating)];
    }
}
