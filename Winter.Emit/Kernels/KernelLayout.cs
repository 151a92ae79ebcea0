using Winter.Diagnostics;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// A <see cref="KernelPlan"/> in terms of the host's types. It becomes one if each of them is plain numbers.
/// </summary>
internal sealed record KernelLayout(IrFunction Function, int[] Strides, Operand[] Inputs, Operand? Output)
{
    public bool IsGrid { get; init; }

    /// <summary>Whether each element of the first port is the context of its own call.</summary>
    public bool FirstPortIsContext { get; init; }

    /// <summary>Why there can be no plan, if there can be none.</summary>
    public string? Obstacle => FirstPortIsContext
        ? "each element is a context for host functions"
        : Inputs.Append(Output).FirstOrDefault(operand => operand is { Marshaller.IsPlain: false }) is { } operand
            ? $"the element type {ClrNames.Of(operand.Marshaller.ClrType)} is not made of numbers alone"
            : null;

    public DeviceKernel Compile(RunLimits limits, KernelOptions options) =>
        Obstacle is not null && options.Device == KernelDevice.Cpu
            ? new CpuKernel(Function, metering => new ElementCode(this, metering), limits, options.Threads)
            : options.Device.Compile(PlanFor(options.Device.Name), limits, options.Threads);

    /// <exception cref="WinterCompileException">There is an obstacle.</exception>
    public KernelPlan PlanFor(string device) => Obstacle is { } obstacle
        ? throw HostingDiagnostics.NotForDevice(Function.Span, Function.Name, device, obstacle)
        : new KernelPlan(
            Function, IsGrid, Strides, [.. Inputs.SelectMany(Columns)], Output is null ? [] : Columns(Output));

    private static Column[] Columns(Operand operand) =>
    [
        .. operand.Marshaller.Places().Zip(
            operand.Marshaller.Leaves, (place, leaf) => new Column(operand.Port, operand.Offset + place.Offset, leaf)),
    ];
}
