using Winter.Diagnostics;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>A <see cref="KernelPlan"/> in terms of the host's types. It becomes one if each has a fixed size.</summary>
internal sealed record KernelLayout(IrFunction Function, int[] Strides, Operand[] Inputs, Operand? Output)
{
    private const string ContextObstacle = "each element is a context for host functions";

    public bool IsGrid { get; init; }

    /// <summary>Whether each element of the first port is the context of its own call.</summary>
    public bool FirstPortIsContext { get; init; }

    public Operand[] Operands => Output is null ? Inputs : [.. Inputs, Output];

    /// <summary>Why SIMD lanes cannot load and store the elements, if they cannot.</summary>
    public string? LaneObstacle => FirstPortIsContext
        ? ContextObstacle
        : Blame(operand => operand.Marshaller.RunsHostCode, "is read or made by accessors or a constructor")
            ?? Blame(operand => !operand.Marshaller.IsPlain, "is not made of numbers alone")
            ?? Blame(operand => operand.Format!.Places.Any(place => place.IsColumn), "holds a large array");

    private string? DeviceObstacle => FirstPortIsContext
        ? ContextObstacle
        : Blame(operand => operand.Format is null, ElementFormat.Refusal);

    public DeviceKernel Compile(RunLimits limits, KernelOptions options)
    {
        if (options.Device == KernelDevice.Cpu && LaneObstacle is not null)
        {
            return new CpuKernel(Function, metering => new ElementCode(this, metering), limits, options.Threads);
        }

        var kernel = options.Device.Compile(PlanFor(options.Device.Name), limits, options.Threads);
        return Operands.All(operand => operand.Marshaller.IsPlain) ? kernel : new StagedKernel(kernel, this);
    }

    /// <exception cref="WinterCompileException">There is an obstacle.</exception>
    public KernelPlan PlanFor(string device)
    {
        if (DeviceObstacle is { } obstacle)
        {
            throw HostingDiagnostics.NotForDevice(Function.Span, Function.Name, device, obstacle);
        }

        int[] strides = [.. Strides];
        foreach (var operand in Operands)
        {
            strides[operand.Port] = Strides[operand.Port] / operand.HostSize * operand.Format!.Size;
        }

        return PlanBuilder.Build(
            Function, IsGrid, strides, [.. Inputs.SelectMany(input => input.Places)], [.. Output?.Places ?? []]);
    }

    private string? Blame(Predicate<Operand> isAtFault, string fault) => Array.Find(Operands, isAtFault) is { } operand
        ? $"the element type {ClrNames.Of(operand.Marshaller.ClrType)} {fault}"
        : null;
}
