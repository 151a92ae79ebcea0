using System.Numerics;
using System.Runtime.InteropServices;
using Winter.Gpu.Emission;

namespace Winter.Gpu.Running;

/// <summary>The device's memory that one run works in. The next run takes it over, and so need not allocate.</summary>
internal sealed class Workspace(Connection connection) : IDisposable
{
    /// <summary>Smaller buffers grow by doubling, and larger ones only as far as they must.</summary>
    private const long MaxDoubledBytes = 64 << 20;

    private readonly Dictionary<KernelBuffer, GpuMemory> buffers = [];

    /// <summary>
    /// The tables that are on the device already. The reference is weak, so that a dropped program can go.
    /// </summary>
    private readonly WeakReference<DataImage?> loadedTables = new(null);

    /// <summary>A buffer of at least that size. It keeps what it holds unless it has to grow.</summary>
    public GpuMemory Reserve(KernelBuffer role, long bytes = 0)
    {
        if (buffers.TryGetValue(role, out var memory) && memory.Bytes >= bytes)
        {
            return memory;
        }

        buffers.Remove(role);
        memory?.Dispose();
        long room = bytes < MaxDoubledBytes ? (long)BitOperations.RoundUpToPowerOf2((ulong)bytes) : bytes;
        return buffers[role] = new GpuMemory(connection, room);
    }

    /// <summary>
    /// Fills <see cref="KernelBuffer.Data"/>. The host may have changed its arrays since the last run.
    /// </summary>
    public void LoadData(DataImage tables, DataImage hostArrays)
    {
        bool hasTables = loadedTables.TryGetTarget(out var loaded) && loaded == tables
            && Reserve(KernelBuffer.Data).Bytes >= hostArrays.End;
        loadedTables.SetTarget(null);
        var data = Reserve(KernelBuffer.Data, hostArrays.End);
        foreach (var (offset, elements) in hasTables ? hostArrays.Parts : tables.Parts.Concat(hostArrays.Parts))
        {
            Write(data, offset, elements);
        }

        loadedTables.SetTarget(tables);
    }

    public void Dispose()
    {
        foreach (var memory in buffers.Values)
        {
            memory.Dispose();
        }
    }

    private static unsafe void Write(GpuMemory data, long offset, Array elements)
    {
        fixed (byte* start = &MemoryMarshal.GetArrayDataReference(elements))
        {
            data.Write(offset, (nint)start, DataImage.SizeOf(elements));
        }
    }
}
