namespace Winter.Gpu.Drivers;

internal abstract class DriverBuffer : IDisposable
{
    public abstract void Write(long offset, ReadOnlySpan<byte> source);

    public abstract void Read(long offset, Span<byte> target);

    public abstract void Dispose();
}
