namespace Winter.Gpu.Drivers;

internal abstract class DriverBuffer : IDisposable
{
    public abstract void Write(long offset, ReadOnlySpan<byte> source);

    public abstract void Read(long offset, Span<byte> target);

    /// <summary>Fills the start of this buffer from another of the same driver.</summary>
    public abstract void CopyFrom(DriverBuffer source, long offset, long bytes);

    public abstract void Dispose();
}
