using System.Reflection;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Ir;

namespace Winter.Tests.Gpu;

/// <summary>Passes everything on to a real driver, and notes what was asked of it.</summary>
internal sealed class WatchedDriver(Driver inner) : Driver
{
    public override DeviceProfile Profile => inner.Profile;

    /// <summary>The emitted assembly of each kernel that was compiled.</summary>
    public List<WeakReference> Assemblies { get; } = [];

    public int Allocations { get; private set; }

    /// <summary>The number of threads of each launch.</summary>
    public List<int> Launches { get; } = [];

    public Action? AfterLaunch { get; set; }

    public Action? AfterDispose { get; set; }

    public override DriverBuffer Allocate(long bytes)
    {
        Allocations++;
        return inner.Allocate(bytes);
    }

    public override DriverKernel Load(MethodInfo entry, long slotBytes)
    {
        Assemblies.Add(new WeakReference(entry.DeclaringType!.Assembly));
        return new WatchedKernel(this, inner.Load(entry, slotBytes));
    }

    public override ulong? TryReduce(Op op, IrType type, DriverBuffer source, int count) =>
        inner.TryReduce(op, type, source, count);

    public override void Dispose()
    {
        inner.Dispose();
        AfterDispose?.Invoke();
    }

    private sealed class WatchedKernel(WatchedDriver driver, DriverKernel kernel) : DriverKernel
    {
        public override void Launch(int threads, DriverBuffer[] buffers)
        {
            kernel.Launch(threads, buffers);
            driver.Launches.Add(threads);
            driver.AfterLaunch?.Invoke();
        }
    }
}
