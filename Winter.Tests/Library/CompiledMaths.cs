using System.Numerics;
using Winter.Coefficients;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Library;

/// <summary>One maths function in one format, on each back end. Floats come and go as doubles.</summary>
internal sealed class CompiledMaths(MathsFunction maths, RealFormat format)
{
    private readonly string call = maths.Call("x", "y");

    /// <summary>A program whose <c>main</c> takes two numbers of the format and gives the function of them.</summary>
    public string Source =>
        $"{MathsFunction.Imports}def main({format.Name} x, {format.Name} y) {format.Name} : {call}";

    private WinterProgram Program => field ??= WinterProgram.Compile(Source);

    public double[] Kernel((double X, double Y)[] inputs, KernelOptions? options = null) =>
        format == RealFormat.Float ? Kernel<float>(inputs, options) : Kernel<double>(inputs, options);

    public double[] Scalar((double X, double Y)[] inputs) =>
        format == RealFormat.Float ? Scalar<float>(inputs) : Scalar<double>(inputs);

    /// <summary>Runs the code as it is lowered, before any optimisation.</summary>
    public double[] Interpreted((double X, double Y)[] inputs)
    {
        var function = new Subject(Source).Lowered;
        return [.. inputs.Select(i => ToDouble(Interpreter.Run(function, Subject.Arguments(function, i.X, i.Y))[0]))];
    }

    /// <summary>Writes the arguments into the source, and fails unless the optimiser leaves only constants.</summary>
    public double[] Folded((double X, double Y)[] inputs)
    {
        var calls = inputs.Select(input => $"(let x = {Exactly(input.X)} y = {Exactly(input.Y)} in {call})");
        var main = new Subject($"{MathsFunction.Imports}def main() : [{string.Join(", ", calls)}]t")
            .Optimized(Target.Lanes);
        return [.. main.Body.Results.Select(result => ToDouble(Assert.IsType<Constant>(result).Datum))];
    }

    private string Exactly(double value) => format.Choose(
        $"floatFromBits(0x{BitConverter.SingleToUInt32Bits((float)value):X}u)",
        $"doubleFromBits(0x{BitConverter.DoubleToUInt64Bits(value):X}u64)");

    private double ToDouble(Datum datum) => format.Choose(datum.AsSingle, datum.AsDouble);

    private double[] Scalar<T>((double X, double Y)[] inputs)
        where T : INumberBase<T>
    {
        var function = Program.GetFunction<Func<T, T, T>>("main");
        return [.. inputs.Select(i => double.CreateChecked(function(T.CreateChecked(i.X), T.CreateChecked(i.Y))))];
    }

    private double[] Kernel<T>((double X, double Y)[] inputs, KernelOptions? options)
        where T : unmanaged, INumberBase<T>
    {
        var results = new T[inputs.Length];
        var kernel = Program.GetMapKernel<T, T, T>("main", options ?? new KernelOptions { Threads = 1 });
        T[] xs = [.. inputs.Select(input => T.CreateChecked(input.X))];
        T[] ys = [.. inputs.Select(input => T.CreateChecked(input.Y))];
        kernel.Run(xs, ys, results);
        return Array.ConvertAll(results, double.CreateChecked);
    }
}
