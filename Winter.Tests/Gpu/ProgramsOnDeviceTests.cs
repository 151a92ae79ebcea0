using Winter.Runtime;
using Winter.Tests.Testing;

namespace Winter.Tests.Gpu;

/// <summary>
/// Runs each eligible test line of the language's own programs on a device, and has PTX generated for it.
/// </summary>
public sealed class ProgramsOnDeviceTests
{
    private static readonly string ExampleFolder = Path.Combine(AppContext.BaseDirectory, "Examples");

    public static TheoryData<string> Files =>
        [.. TestPrograms.Tests.Where(file => file.Value.Count > 0).Select(file => file.Key)];

    public static TheoryData<string> Examples =>
        [.. Directory.EnumerateFiles(ExampleFolder, "*.win").Select(path => Path.GetFileName(path))];

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public void EligibleLinesPass(string file)
    {
        var device = TestDevices.Real;

        Assert.Empty(
            from test in TestPrograms.Tests[file]
            from failure in test.Run([device]).Failures
            select $"{test}: {failure}");
    }

    [SkippableTheory]
    [MemberData(nameof(TestDevices.Generated), MemberType = typeof(TestDevices))]
    public void EachKnownMiscompilationIsTriedOnTheDevice(string name)
    {
        var device = TestDevices.Named(name);

        Assert.All(TestPrograms.Tests["Devices/miscompilations.win"].Select(test => test.Run([device])), result =>
        {
            Assert.Contains(device.Name, result.BackEnds);
            Assert.Empty(result.Failures);
        });
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void PtxIsGeneratedForEachEligibleLine(string file)
    {
        foreach (var (_, kernel) in TestPrograms.Tests[file][0].File.Kernels())
        {
            Ptx.AssertSoundIfEligible(() => GpuCode.Generate(kernel.Plan, RunLimits.None, GpuKind.Cuda));
        }
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void PtxIsGeneratedForEachFunctionOfAnExample(string example)
    {
        var source = WinterSource.FromFile(Path.Combine(ExampleFolder, example));
        var functions = WinterProgram.Compile([source], WinterOptions.Default.For(source)).Functions
            .Where(function => function.Location?.File == source.Name).ToList();

        Assert.NotEmpty(functions);
        Assert.All(functions, function => Ptx.AssertSound(GpuCode.Generate(function, GpuKind.Cuda)));
    }
}
