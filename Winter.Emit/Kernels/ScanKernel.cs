using Winter.Kernels;
using Winter.Runtime;

namespace Winter;

/// <summary>
/// Applies a function to each input, and gives each output the combination of all the results up to and including its
/// own: with addition, the running sums. The combining function must be associative, and need not commute. It is
/// applied in the same order on every device, so floats have the same bits everywhere.
/// </summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
/// <typeparam name="TResult">The type of its result, and of what the combining function takes and gives.</typeparam>
public sealed class ScanKernel<TInput, TResult> : Kernel
{
    private readonly Scan<TResult> scan;
    private readonly ScratchMemory scratch;
    private readonly bool isPlain;

    /// <summary>Makes the host's values of the results, unless they can be scanned just as the host has them.</summary>
    private readonly DeviceKernel? deliver;

    internal ScanKernel(KernelDefinition definition, Combiner combiner, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
        (scan, scratch, isPlain) = (new(combiner, settings), new(Device), combiner.Result.IsPlain);
        deliver = isPlain && Device == KernelDevice.Cpu
            ? null
            : settings.Compile(KernelLayout.Copying(combiner.Function, [combiner.Partial], [combiner.Result]));
    }

    /// <inheritdoc/>
    public override KernelReport Report => base.Report.With(scan.Report);

    /// <summary>Computes one output for each input. The output may be the input itself.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe void Run<TUniforms>(
        KernelInput<TInput> input,
        KernelOutput<TResult> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        fixed (byte* from = &input.Start, to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            (launch.Ports[0], launch.Ports[1]) = (PortOf(input, from), PortOf(output, to));
            CheckPorts(launch, input.Length);
            if (input.Length > 0)
            {
                Scan(launch, launch.Ports[1], input.Length);
            }

            End(launch);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        KernelInput<TInput> input, KernelOutput<TResult> output, CancellationToken cancellation = default) =>
        Run(input, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(KernelInput<TInput> input, KernelOutput<TResult> output, params object?[] uniforms) =>
        Run<object?[]>(input, output, uniforms);

    private protected override bool Refuses(Type type) =>
        type == typeof(TResult) && !isPlain && Device != KernelDevice.Cpu;

    private void Scan(KernelLaunch launch, Port output, int count)
    {
        bool isRemote = Device != KernelDevice.Cpu && output.Memory is null;
        using var lease = isRemote ? scratch.Take((long)count * scan.Size) : null;
        var results = launch.Ports[1] = lease?.Port ?? output;
        Launch(launch, KernelRange.Linear(0, count));
        scan.Run(launch, results, count);
        if (isRemote || !isPlain)
        {
            deliver!.Run(launch.Over(count, [], results, output));
        }
    }
}
