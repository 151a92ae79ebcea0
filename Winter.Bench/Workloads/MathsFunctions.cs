using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Winter.Bench.Harness;
using Winter.Bench.Races;

namespace Winter.Bench.Workloads;

/// <summary>
/// Each maths function over an array: call by call against <see cref="MathF"/> or <see cref="Math"/>, both through a
/// delegate, and in lanes against <see cref="TensorPrimitives"/> and ISPC's default library.
/// </summary>
internal static class MathsFunctions
{
    public const string SystemMath = "System.Math, by calls";
    public const string Calls = "Winter, by calls";
    public const string Tensors = "TensorPrimitives";

    /// <summary>The inputs and the output stay in the second cache, and no predictor learns the branches.</summary>
    public const int Count = 1 << 14;

    private static readonly string[] InIspc = ["sin", "cos", "tan", "asin", "atan2", "exp", "log", "pow"];

    /// <summary>The tolerances are wide enough for the peers, which are far less accurate than Winter.</summary>
    public static Workload[] All { get; } = [.. Over<float>("float", 1e-2), .. Over<double>("double", 1e-6)];

    private static Workload[] Over<T>(string type, double tolerance) where T : IFloatingPointIeee754<T>
    {
        return
        [
            Of("sin(x)", -20, 20, (x, _) => T.Sin(x), (xs, _, output) => TensorPrimitives.Sin<T>(xs, output)),
            Of("cos(x)", -20, 20, (x, _) => T.Cos(x), (xs, _, output) => TensorPrimitives.Cos<T>(xs, output)),
            Of("exp(x)", -20, 20, (x, _) => T.Exp(x), (xs, _, output) => TensorPrimitives.Exp<T>(xs, output)),
            Of("log(x)", 0.001, 1000, (x, _) => T.Log(x), (xs, _, output) => TensorPrimitives.Log<T>(xs, output)),
            Of("pow(x, y)", 0.001, 100, T.Pow, (xs, ys, output) => TensorPrimitives.Pow<T>(xs, ys, output)),
            Of("tan(x)", -1.5, 1.5, (x, _) => T.Tan(x), (xs, _, output) => TensorPrimitives.Tan<T>(xs, output)),
            Of("asin(x)", -1, 1, (x, _) => T.Asin(x), (xs, _, output) => TensorPrimitives.Asin<T>(xs, output)),
            Of("atan2(x, y)", -5, 5, T.Atan2, (xs, ys, output) => TensorPrimitives.Atan2<T>(xs, ys, output)),
            Of("tanh(x)", -5, 5, (x, _) => T.Tanh(x), (xs, _, output) => TensorPrimitives.Tanh<T>(xs, output)),
            Of("exp2(x)", -20, 20, (x, _) => T.Exp2(x), (xs, _, output) => TensorPrimitives.Exp2<T>(xs, output)),
            Of("log2(x)", 0.001, 1000, (x, _) => T.Log2(x), (xs, _, output) => TensorPrimitives.Log2<T>(xs, output)),
            Of("cbrt(x)", 0.001, 1000, (x, _) => T.Cbrt(x), (xs, _, output) => TensorPrimitives.Cbrt<T>(xs, output)),
        ];

        Workload Of(string call, double low, double high, Func<T, T, T> inCSharp, Action<T[], T[], T[]> inTensors)
        {
            string name = call.Split('(')[0];
            return new($"{name}-{type}", () => [.. Contenders()]) { Tolerance = tolerance };

            IEnumerable<Contender> Contenders()
            {
                var (xs, ys) = (Inputs.Between<T>(Count, low, high), Inputs.Between<T>(Count, -5, 5, seed: 2));
                var output = new T[Count];
                var program = WinterProgram.Compile($"import \"std/numbers\" def f({type} x, {type} y) : {call}");
                var kernel = program.GetMapKernel<T, T, T>("f", Script.OneThread);
                var function = program.GetFunction<Func<T, T, T>>("f");

                yield return Filling(SystemMath, () => CallEach(inCSharp, xs, ys, output));
                yield return Filling(Calls, () => CallEach(function, xs, ys, output));
                yield return Filling(Contender.Winter, () => kernel.Run(xs, ys, output));
                yield return Filling(Tensors, () => inTensors(xs, ys, output));
                foreach (string target in Ispc.Installed is not null && InIspc.Contains(name) ? Ispc.Targets : [])
                {
                    var run = Ispc.Installed!.Compile(name, IspcSource(call), type, target, [Count, xs, ys, output]);
                    yield return Filling(Contender.Ispc + target, run);
                }

                Contender Filling(string contender, Action fill) => new(contender, () =>
                {
                    fill();
                    return output;
                });
            }
        }
    }

    /// <summary>Without a profile, the JIT favours none of the delegates by inlining it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CallEach<T>(Func<T, T, T> function, T[] xs, T[] ys, T[] output)
    {
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = function(xs[i], ys[i]);
        }
    }

    private static string IspcSource(string call) => $$"""
        export void run(uniform int count, uniform const real xs[], uniform const real ys[], uniform real output[]) {
            foreach (i = 0 ... count) {
                real x = xs[i], y = ys[i];
                output[i] = {{call}};
            }
        }
        """;
}
