using System.Runtime.CompilerServices;
using ILGPU.Runtime.Cuda;
using Winter.Gpu.Devices;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Running;
using static Winter.Tests.Gpu.TestDevices;

namespace Winter.Tests.Gpu;

/// <summary>Finding and opening devices, and what they keep and free.</summary>
public sealed class DeviceLifetimeTests
{
    private const string Twice = "def f(int x) int : x * 2";

    [Theory]
    [InlineData(GpuKind.Cuda, "NVIDIA's driver")]
    [InlineData(GpuKind.OpenCL, "pocl-opencl-icd")]
    public void AKindOpensOrElseSaysWhatToInstall(GpuKind kind, string remedy)
    {
        var error = Record.Exception(() => GpuDevice.Open(kind).Dispose());

        Assert.Equal(
            GpuDevice.List().Any(device => device.Kind == kind) ? null : Discovery.Missing(kind).Message,
            error?.Message);
        Assert.Contains(remedy, Discovery.Missing(kind).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheBestDeviceIsARealGpuOrNone()
    {
        using var best = GpuDevice.OpenBest();

        Assert.Equal(GpuDevice.List().FirstOrDefault(device => device.IsGpu), best?.Info);
    }

    [Fact]
    public void GpusComeBeforeProcessorsAndCudaBeforeOpenCL()
    {
        GpuDeviceInfo[] ranked =
        [
            Fake(GpuKind.Cuda, isGpu: true, memory: 4),
            Fake(GpuKind.OpenCL, isGpu: true, memory: 8),
            Fake(GpuKind.OpenCL, isGpu: true, memory: 2),
            Fake(GpuKind.OpenCL, isGpu: false, memory: 64),
        ];

        Assert.Equal(ranked, Discovery.BestFirst(ranked.Reverse()));

        static GpuDeviceInfo Fake(GpuKind kind, bool isGpu, long memory) =>
            new(kind, new DeviceProfile("fake"), isGpu, memory, AcceleratorDriver.OpenSimulator);
    }

    /// <summary>With PoCL's signal handlers left in place, either of these kills the process.</summary>
    [SkippableTheory]
    [InlineData(0, null)]
    public void TheHostsOwnFaultsAreStillExceptions(int zero, int[]? nothing)
    {
        Assert.Equal(42, RunOnce(Real, Twice));

        Assert.Throws<DivideByZeroException>(() => 1 / zero);
        Assert.Throws<NullReferenceException>(() => nothing!.Length);
    }

    [Fact]
    public void CodeIsSharedButTablesAndLocationsAreNot()
    {
        var driver = new WatchedDriver(AcceleratorDriver.OpenSimulator());
        using var device = Over(driver);
        var kernels = Array.ConvertAll([1, 2], n =>
        {
            string table = string.Join(", ", Enumerable.Range(n * 100, 30));
            var program = WinterProgram.Compile($"{new string('\n', n)}def f(int i) int : [{table}]a[i]");
            return program.GetMapKernel<int, int>("f", On(device));
        });

        foreach (var (index, kernel) in kernels.Index().Concat(kernels.Index()))
        {
            int[] output = new int[1];
            kernel.Run([5], output);
            Assert.Equal(105 + (100 * index), output[0]);
            Assert.Equal(
                2 + index, Assert.Throws<WinterRuntimeException>(() => kernel.Run([30], output)).Location.Line);
        }

        Assert.Single(driver.Assemblies);
    }

    [Fact]
    public void ASecondRunAllocatesNothingOnTheDevice()
    {
        var driver = new WatchedDriver(AcceleratorDriver.OpenSimulator());
        using var device = Over(driver);
        RunOnce(device, Twice);
        int allocations = driver.Allocations;

        RunOnce(device, Twice);

        Assert.Equal(allocations, driver.Allocations);
    }

    [Fact]
    public void TheCacheLetsGoOfOldKernels()
    {
        var driver = new WatchedDriver(AcceleratorDriver.OpenSimulator());
        using var device = Over(driver);
        for (int n = 0; n <= KernelCache.Capacity; n++)
        {
            Assert.Equal(23 + n, RunOnce(device, $"def f(int x) int : x + {n + 2}"));
        }

        Assert.True(IsCollected(driver.Assemblies[0]));
        RunOnce(device, "def f(int x) int : x + 3");
        Assert.Equal(KernelCache.Capacity + 1, driver.Assemblies.Count);
    }

    [Fact]
    public void AKernelOfAProgramThatIsAliveIsNeverBuiltAgain()
    {
        const int Count = KernelCache.Capacity + 6;
        var driver = new WatchedDriver(AcceleratorDriver.OpenSimulator());
        using var device = Over(driver);
        var program = WinterProgram.Compile(
            string.Join('\n', Enumerable.Range(0, Count).Select(n => $"def f{n}(int x) int : x + {n + 2}")));

        for (int n = 0; n < 2 * Count; n++)
        {
            program.GetMapKernel<int, int>($"f{n % Count}", On(device));
            if (n == Count - 1)
            {
                GC.Collect();
            }
        }

        Assert.Equal(Count, driver.Assemblies.Count);
    }

    [SkippableFact]
    public void DisposingFreesEverything()
    {
        var launcher = OpenLauncher();
        var driver = new WatchedDriver(launcher);
        var device = Over(driver);
        var kernel = WinterProgram.Compile(Twice).GetMapKernel<int, int>("f", On(device));
        var buffer = device.CreateBuffer<int>(10);
        kernel.Run(buffer, buffer);
        int open = launcher.OpenHandles;

        device.CreateBuffer<int>(10).Dispose();
        Assert.Equal(open, launcher.OpenHandles);
        device.Dispose();

        Assert.Equal(0, launcher.OpenHandles);
        Assert.True(IsCollected(driver.Assemblies.Single()));
        Assert.Throws<ObjectDisposedException>(() => kernel.Run([1], new int[1]));
        Assert.Throws<ObjectDisposedException>(() => buffer.CopyTo(new int[10]));
        Assert.Throws<ObjectDisposedException>(() => device.CreateBuffer<int>(1));
        buffer.Dispose();
        device.Dispose();
    }

    [Fact]
    public void DisposingOfADeviceThatHasFailedDoesNotHideTheFailure()
    {
        var driver = new WatchedDriver(AcceleratorDriver.OpenSimulator())
        {
            AfterLaunch = () => throw new CudaException("the launch timed out"),
            AfterDispose = () => throw new CudaException("the context is dead"),
        };

        var failure = Assert.Throws<GpuException>(() =>
        {
            using var device = Over(driver);
            RunOnce(device, Twice);
        });

        Assert.EndsWith("the launch timed out", failure.Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void ABufferThatIsTooLargeIsAnErrorThatTheDeviceSurvives()
    {
        Assert.Throws<GpuException>(() => Real.CreateBuffer<System.Numerics.Matrix4x4>(int.MaxValue));
        Assert.Equal(42, RunOnce(Real, Twice));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int RunOnce(GpuDevice device, string source)
    {
        int[] output = new int[1];
        WinterProgram.Compile(source).GetMapKernel<int, int>("f", On(device)).Run([21], output);
        return output[0];
    }

    /// <summary>An assembly goes in several stages, with finalizers in between.</summary>
    private static bool IsCollected(WeakReference assembly)
    {
        for (int tries = 0; tries < 10 && assembly.IsAlive; tries++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        return !assembly.IsAlive;
    }
}
