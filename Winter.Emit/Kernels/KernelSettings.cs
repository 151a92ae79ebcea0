using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>What a program and its host say about all the runs of a kernel.</summary>
/// <param name="Limits">The limits of the program.</param>
/// <param name="ContextType">The type of the host's context, if it has one.</param>
/// <param name="Options">The device and the threads.</param>
internal sealed record KernelSettings(RunLimits Limits, Type? ContextType, KernelOptions Options)
{
    /// <summary>Whether the processor's code is made with the kernel, and not by its first run.</summary>
    public bool IsEager { get; init; }

    public KernelDevice Device => Options.Device;

    public DeviceKernel Compile(KernelLayout layout, CancellationToken cancellation = default) =>
        Limits.Compiling(layout.Function.Span, () => Ready(layout.Compile(Limits, Options)), cancellation);

    /// <summary>Makes a kernel's code now, if that is not to wait for its first run.</summary>
    public DeviceKernel Ready(DeviceKernel kernel)
    {
        if (IsEager && kernel is CpuKernel cpu)
        {
            cpu.CodeFor(cpu.Watch(null), CancellationToken.None);
        }

        return kernel;
    }
}
