using System.Reflection;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>Memory on a device for each column of some elements. It serves one run at a time.</summary>
internal sealed unsafe class Columns : IDisposable
{
    private static readonly MethodInfo Allocate =
        typeof(KernelDevice).GetMethod(nameof(KernelDevice.Allocate), BindingFlags.Instance | BindingFlags.NonPublic)!;

    private readonly ColumnFormat format;
    private readonly KernelLaunch launch;

    public Columns(ColumnFormat format, int capacity)
    {
        (this.format, Capacity) = (format, capacity);
        Ports = Array.ConvertAll(format.Element.Leaves, leaf => new Port(
            AllocatorOf(leaf)(capacity), Start: 0, (long)capacity * leaf.ElementBytes));
        launch = new KernelLaunch([], null, RunLimits.Never, default) { Ports = new Port[Ports.Length + 1] };
    }

    public int Capacity { get; }

    public Port[] Ports { get; }

    private bool IsPlainCopy => format.IsVerbatim && format.Device == KernelDevice.Cpu;

    /// <summary>Fills the start of the columns from a port.</summary>
    public void Split(Port elements, int count, CancellationToken cancellation)
    {
        if (IsPlainCopy)
        {
            Copy(elements, Ports[0], count);
            return;
        }

        launch.Ports[0] = elements;
        Ports.CopyTo(launch.Ports, 1);
        Run(format.Splitter(cancellation), count);
    }

    /// <summary>Fills a port from the start of the columns, which may hold any kind of NaN if they are raw.</summary>
    public void Join(Port elements, int count, bool areRaw, CancellationToken cancellation)
    {
        if (IsPlainCopy && !areRaw)
        {
            Copy(Ports[0], elements, count);
            return;
        }

        Ports.CopyTo(launch.Ports, 0);
        launch.Ports[^1] = elements;
        Run(format.Joiner(cancellation), count);
    }

    public void CopyLeavesTo(Span<Datum> leaves)
    {
        for (int i = 0; i < Ports.Length; i++)
        {
            leaves[i] = Ports[i].AsLeaf;
        }
    }

    /// <summary>
    /// Fills the columns from those of a varray, unless they are those. It is for the processor only.
    /// </summary>
    public void CopyLeavesFrom(ReadOnlySpan<Datum> leaves, int count)
    {
        for (int i = 0; i < Ports.Length; i++)
        {
            if (Ports[i].Memory!.AsLeaf is var column && column != leaves[i].Reference && count > 0)
            {
                Buffer.BlockCopy(
                    (Array)leaves[i].Reference!, 0, (Array)column, 0, count * format.Element.Leaves[i].ElementBytes);
            }
        }
    }

    public void Dispose() => Array.ForEach(Ports, port => port.Memory!.Dispose());

    private Func<long, DeviceMemory> AllocatorOf(IrType leaf) =>
        Allocate.MakeGenericMethod(leaf.ElementClrType).CreateDelegate<Func<long, DeviceMemory>>(format.Device);

    private void Copy(Port source, Port target, int count)
    {
        long bytes = (long)count * format.Element.Leaves[0].ElementBytes;
        Buffer.MemoryCopy((void*)CpuDevice.AddressOf(source), (void*)CpuDevice.AddressOf(target), target.Bytes, bytes);
        GC.KeepAlive(source.Memory);
    }

    private void Run(DeviceKernel kernel, int count)
    {
        if (count > 0)
        {
            launch.Range = KernelRange.Linear(0, count);
            kernel.Run(launch);
        }

        Array.Clear(launch.Ports);
    }
}
