using System.Numerics;
using Winter.Bench.Harness;
using Winter.Bench.Races;

namespace Winter.Bench.Workloads;

/// <summary>One maths function over an array, against a loop of <see cref="MathF"/> or <see cref="Math"/>.</summary>
internal static class MathsKernels
{
    private const int Count = 1 << 14;

    /// <summary>
    /// A struct type argument makes the JIT compile a loop for each function, with no call through a delegate.
    /// </summary>
    private interface IFunction
    {
        static abstract T Of<T>(T x, T y) where T : IFloatingPointIeee754<T>;
    }

    public static Workload[] All { get; } = [.. Over<float>("float", 1e-6), .. Over<double>("double", 1e-15)];

    private static Workload[] Over<T>(string type, double tolerance) where T : IFloatingPointIeee754<T>
    {
        return
        [
            Of<Sin>("sin", "sin(x)", -20, 20),
            Of<Exp>("exp", "exp(x)", -20, 20),
            Of<Log>("log", "log(x)", 0.001, 1000),
            Of<Pow>("pow", "pow(x, y)", 0.001, 100),
            Of<Atan2>("atan2", "atan2(x, y)", -5, 5),
        ];

        Workload Of<TFunction>(string name, string call, double low, double high) where TFunction : struct, IFunction
        {
            string source = $"def f({type} x, {type} y) : {call}";
            return new($"{name}-{type}", () => Prepare<T, TFunction>(source, low, high)) { Tolerance = tolerance };
        }
    }

    private static Contender[] Prepare<T, TFunction>(string source, double low, double high)
        where T : IFloatingPointIeee754<T>
        where TFunction : struct, IFunction
    {
        var (xs, ys) = (Inputs.Between<T>(Count, low, high), Inputs.Between<T>(Count, -5, 5, seed: 2));
        var kernel = WinterProgram.Compile(source).GetMapKernel<T, T, T>("f", Script.OneThread);
        return
        [
            Script.Filling<T>(Contender.Plain, Count, output =>
            {
                for (int i = 0; i < output.Length; i++)
                {
                    output[i] = TFunction.Of(xs[i], ys[i]);
                }
            }),
            Script.Filling<T>(Contender.Winter, Count, output => kernel.Run(xs, ys, output)),
        ];
    }

    private struct Sin : IFunction
    {
        public static T Of<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Sin(x);
    }

    private struct Exp : IFunction
    {
        public static T Of<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Exp(x);
    }

    private struct Log : IFunction
    {
        public static T Of<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Log(x);
    }

    private struct Pow : IFunction
    {
        public static T Of<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Pow(x, y);
    }

    private struct Atan2 : IFunction
    {
        public static T Of<T>(T x, T y) where T : IFloatingPointIeee754<T> => T.Atan2(x, y);
    }
}
