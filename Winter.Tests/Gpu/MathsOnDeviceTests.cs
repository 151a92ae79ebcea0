using System.Numerics;
using System.Runtime.InteropServices;
using Winter.Coefficients;
using Winter.Tests.Library;

namespace Winter.Tests.Gpu;

/// <summary>The sweeps that test the maths library's accuracy on the CPU give the same bits on a device.</summary>
public sealed class MathsOnDeviceTests
{
    private const int RandomInputs = 20_000;

    /// <summary>One kernel has every function, and a uniform picks one.</summary>
    private static readonly WinterProgram Program = WinterProgram.Compile(MathsFunction.Imports + string.Concat(
        from type in new[] { "float", "double" }
        let cases = MathsFunction.All.Select((maths, i) => $"if which == {i} then {maths.Call("x", "y")} else ")
        select $"def apply({type} x, {type} y, int which) {type} : {string.Concat(cases)} x\n"));

    [SkippableFact]
    public void FloatsHaveTheBitsOfTheCpu() => Sweep<float>(RealFormat.Float);

    [SkippableFact]
    public void DoublesHaveTheBitsOfTheCpu() => Sweep<double>(RealFormat.Double);

    private static void Sweep<T>(RealFormat format)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var onDevice = Program.GetMapKernel<T, T, T>("apply", TestDevices.On(TestDevices.Real));
        var onCpu = Program.GetMapKernel<T, T, T>("apply");
        foreach (var (which, function) in MathsFunction.All.Index())
        {
            var inputs = MathsSweep.Inputs(function, format, RandomInputs);
            var xs = Array.ConvertAll(inputs, input => T.CreateChecked(input.X));
            var ys = Array.ConvertAll(inputs, input => T.CreateChecked(input.Y));
            var (expected, actual) = (new T[inputs.Length], new T[inputs.Length]);
            onCpu.Run(xs, ys, expected, which);
            onDevice.Run(xs, ys, actual, which);

            var bytes = MemoryMarshal.AsBytes(expected.AsSpan());
            int same = bytes.CommonPrefixLength(MemoryMarshal.AsBytes(actual.AsSpan())) / Marshal.SizeOf<T>();
            if (same < inputs.Length)
            {
                Assert.Fail($"{function.Call($"{xs[same]}", $"{ys[same]}")} is {actual[same]}, not {expected[same]}.");
            }
        }
    }
}
