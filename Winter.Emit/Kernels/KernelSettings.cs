using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>What a program and its host say about all the runs of a kernel.</summary>
/// <param name="Limits">The limits of the program.</param>
/// <param name="ContextType">The type of the host's context, if it has one.</param>
/// <param name="Options">The device and the threads.</param>
internal sealed record KernelSettings(RunLimits Limits, Type? ContextType, KernelOptions Options);
