namespace Winter.Kernels;

/// <summary>
/// Memory on a device that one run works in and the next takes over. Runs that overlap get their own.
/// </summary>
internal sealed class ScratchMemory(KernelDevice device)
{
    private Lease? spare;

    /// <summary>Gives at least so many bytes, which hold anything.</summary>
    public Lease Take(long bytes)
    {
        var lease = Interlocked.Exchange(ref spare, null);
        if (lease?.Port.Bytes >= bytes)
        {
            return lease;
        }

        lease?.Port.Memory!.Dispose();
        return new Lease(this, new Port(device.Allocate<byte>(bytes), 0, bytes));
    }

    public sealed class Lease(ScratchMemory owner, Port port) : IDisposable
    {
        public Port Port => port;

        public void Dispose() => Interlocked.Exchange(ref owner.spare, this)?.Port.Memory!.Dispose();
    }
}
