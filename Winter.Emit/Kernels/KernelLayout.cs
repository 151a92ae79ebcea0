using Winter.Diagnostics;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>A <see cref="KernelPlan"/> in terms of the host's types. It becomes one if each has a fixed size.</summary>
internal sealed record KernelLayout(IrFunction Function, int[] Strides, Operand[] Inputs, Operand[] Outputs)
{
    private const string ContextObstacle = "each element is a context for host functions";

    public bool IsGrid { get; init; }

    /// <summary>Whether each element of the first port is the context of its own call.</summary>
    public bool FirstPortIsContext { get; init; }

    public Operand[] Operands => [.. Inputs, .. Outputs];

    public int UniformLeaves =>
        Function.ParameterTypes.Length - 2 - Inputs.Sum(input => input.Marshaller.Leaves.Length);

    /// <summary>Why SIMD lanes cannot load and store the elements, if they cannot.</summary>
    public string? LaneObstacle => FirstPortIsContext
        ? ContextObstacle
        : Blame(operand => operand.Marshaller.RunsHostCode, "is read or made by accessors or a constructor")
            ?? Blame(operand => !operand.Marshaller.IsPlain, "is not made of numbers alone")
            ?? Blame(operand => operand.Format!.Places.Any(place => place.IsColumn), "holds a large array");

    private string? DeviceObstacle => FirstPortIsContext
        ? ContextObstacle
        : Blame(operand => operand.Format is null, ElementFormat.Refusal);

    /// <summary>Lays out one port for any context, one for each input, and one for each output.</summary>
    public static KernelLayout Of(IrFunction function, Marshaller[] inputs, Marshaller[] outputs, Type? context = null)
    {
        Type[] contexts = context is null ? [] : [context];
        Operand[] operands = [.. inputs.Concat(outputs).Select((each, i) => new Operand(contexts.Length + i, each))];
        return new KernelLayout(
            function,
            [.. contexts.Select(ClrLayout.SizeOf), .. operands.Select(operand => operand.HostSize)],
            operands[..inputs.Length],
            operands[inputs.Length..])
        {
            FirstPortIsContext = context is not null,
        };
    }

    /// <summary>Lays out a kernel that only moves leaves between ports, and makes any NaN .NET's own.</summary>
    public static KernelLayout Copying(IrFunction model, Marshaller[] from, Marshaller[] to)
    {
        IrType[] leaves = [.. from.SelectMany(each => each.Leaves)];
        return Of(
            Define(model, leaves, leaves, (builder, _, given) => Array.ConvertAll(given, builder.CanonicalizeNaN)),
            from,
            to);
    }

    /// <summary>Defines the function of a layout, which takes two coordinates before its own parameters.</summary>
    /// <param name="model">Gives the function its name and its place in the source.</param>
    /// <param name="parameters">The leaves of the inputs, and then those of the uniforms.</param>
    /// <param name="results">The leaves of the outputs.</param>
    /// <param name="body">Goes from the coordinates and the parameters to the results.</param>
    public static IrFunction Define(
        IrFunction model, IrType[] parameters, IrType[] results, Func<IrBuilder, Value[], Value[], Value[]> body)
    {
        var builder = new IrBuilder { Span = model.Span };
        return builder.Define(
            new IrFunction(model.Name, model.Span, [IrType.I32, IrType.I32, .. parameters], results),
            all => body(builder, all[..2], all[2..]));
    }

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

        return PlanBuilder.Build(Function, IsGrid, strides, PlacesOf(Inputs), PlacesOf(Outputs));

        static PortPlace[] PlacesOf(Operand[] operands) => [.. operands.SelectMany(operand => operand.Places)];
    }

    private string? Blame(Predicate<Operand> isAtFault, string fault) => Array.Find(Operands, isAtFault) is { } operand
        ? $"the element type {ClrNames.Of(operand.Marshaller.ClrType)} {fault}"
        : null;
}
