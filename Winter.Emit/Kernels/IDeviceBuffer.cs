namespace Winter.Kernels;

/// <summary>A <see cref="DeviceBuffer{T}"/> of any type.</summary>
internal interface IDeviceBuffer
{
    Type ElementType { get; }

    int Length { get; }

    /// <exception cref="ArgumentException">The buffer is on another device.</exception>
    Port PortOn(KernelDevice device);
}
