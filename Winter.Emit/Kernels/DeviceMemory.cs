namespace Winter.Kernels;

/// <summary>Memory that belongs to a device.</summary>
internal abstract class DeviceMemory : IDisposable
{
    /// <summary>What stands for the memory among the leaves of a run's uniforms.</summary>
    public virtual object AsLeaf => this;

    /// <summary>Fills the first elements, which have the type that the memory was allocated for.</summary>
    public abstract void Write<T>(ReadOnlySpan<T> source);

    /// <summary>Reads the first elements.</summary>
    public abstract void Read<T>(Span<T> target);

    public abstract void Dispose();
}
