using Winter.Gpu.Drivers;
using Winter.Gpu.Emission;
using Winter.Ir;
using Winter.Kernels;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Gpu.Running;

/// <summary>Compiles and runs the kernels of one open device.</summary>
internal sealed class Dispatcher : IDisposable
{
    private readonly Connection connection;
    private readonly KernelCache cache;
    private readonly Pace pace;
    private Workspace? spare;

    public Dispatcher(Driver driver, Pace pace)
    {
        connection = new Connection(driver);
        cache = new KernelCache(connection);
        this.pace = pace;
    }

    public GpuKernel Compile(KernelPlan plan, RunLimits limits)
    {
        var program = new KernelProgram(plan, limits, connection.Profile);
        return new GpuKernel(this, program, cache.Load(program)[0]);
    }

    /// <summary>Gives null for each plan that is not eligible.</summary>
    public GpuKernel?[] CompileEligible(IEnumerable<(KernelPlan Plan, RunLimits Limits)> plans)
    {
        KernelProgram?[] programs = [.. plans.Select(entry => TryPrepare(entry.Plan, entry.Limits))];
        var parts = new Queue<KernelPart>(cache.Load([.. programs.OfType<KernelProgram>()]));
        return Array.ConvertAll(
            programs, program => program is null ? null : new GpuKernel(this, program, parts.Dequeue()));
    }

    public GpuMemory Allocate(long bytes) => new(connection, bytes);

    public void Run(GpuKernel kernel, KernelLaunch launch)
    {
        var workspace = Interlocked.Exchange(ref spare, null) ?? new Workspace(connection);
        try
        {
            new Scheduler(kernel, launch, new Launcher(connection, kernel, launch, workspace), pace).Run();
        }
        finally
        {
            Interlocked.Exchange(ref spare, workspace)?.Dispose();
        }
    }

    /// <summary>
    /// Combines elements in one go, if <paramref name="combine"/> is one primitive that the driver can reduce with,
    /// and the host's type has no padding.
    /// </summary>
    public unsafe bool TryCombine(IrFunction combine, GpuMemory source, int count, Port result)
    {
        if (Pipeline.For(Target.Gpu).Run(combine).Body is not { Instructions: [{ Results: [var only] } step] } body
            || result.Bytes != only.Type.ElementBytes
            || !body.Results.SequenceEqual([only])
            || !step.Operands.ToHashSet().SetEquals(body.Parameters)
            || connection.Use(driver => driver.TryReduce(step.Op, only.Type, source.Buffer, count)) is not { } bits)
        {
            return false;
        }

        if (result.Memory is GpuMemory memory)
        {
            memory.Write(result.Start, (nint)(&bits), result.Bytes);
        }
        else
        {
            Buffer.MemoryCopy(&bits, (void*)result.Start, result.Bytes, result.Bytes);
        }

        return true;
    }

    public void Dispose() => connection.Dispose();

    private KernelProgram? TryPrepare(KernelPlan plan, RunLimits limits)
    {
        try
        {
            return new KernelProgram(plan, limits, connection.Profile);
        }
        catch (WinterCompileException)
        {
            return null;
        }
    }
}
