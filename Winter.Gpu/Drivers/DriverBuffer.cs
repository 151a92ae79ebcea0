namespace Winter.Gpu.Drivers;

internal abstract class DriverBuffer : IDisposable
{
    public abstract void Write(long offset, ReadOnlySpan<byte> source);

    public abstract void Read(long offset, Span<byte> target);

    /// <summary>Copies from another buffer of the same driver, to an offset in this one.</summary>
    public abstract void CopyFrom(DriverBuffer source, long offset, long bytes, long to);

    public abstract void Dispose();
}
