using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Kernels;
using Winter.Runtime;

namespace Winter;

/// <summary>Keeps the inputs for which a function gives true, in their order.</summary>
/// <typeparam name="T">The type of the function's first parameter, or the host's context.</typeparam>
public sealed class FilterKernel<T> : Kernel
{
    private readonly ScratchMemory remoteFlags;
    private Compaction? compaction;

    internal FilterKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
        remoteFlags = new ScratchMemory(Device);
    }

    /// <summary>
    /// Copies the inputs that pass to the start of the output, and gives their number. The output may be the input
    /// itself. It needs room only for those that pass, and the rest of it is left alone.
    /// </summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe int Run<TUniforms>(
        KernelInput<T> input, KernelOutput<T> output, TUniforms uniforms, CancellationToken cancellation = default)
    {
        fixed (byte* from = &input.Start, to = &output.Start)
        {
            var (source, target) = (PortOf(input, from), PortOf(output, to));
            if (source.Start != target.Start && source.Overlaps(target))
            {
                throw Overlap();
            }

            var remote = input.IsBuffer && Device != KernelDevice.Cpu ? CompactionOf(input.Length, cancellation) : null;
            var launch = Begin(uniforms, cancellation);
            launch.Ports[0] = source;
            int kept = input.Length == 0 ? 0
                : remote is null ? OnHost(launch, input.Length, output, target)
                : OnDevice(launch, remote, input.Length, target, output.Length);
            End(launch);
            RequireRoom(output.Length, kept);
            return kept;
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public int Run(KernelInput<T> input, KernelOutput<T> output, CancellationToken cancellation = default) =>
        Run(input, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public int Run(KernelInput<T> input, KernelOutput<T> output, params object?[] uniforms) =>
        Run<object?[]>(input, output, uniforms);

    private static unsafe Span<T> ElementsOf(Port port, int count) =>
        MemoryMarshal.CreateSpan(ref Unsafe.AsRef<T>((void*)CpuDevice.AddressOf(port)), count);

    /// <summary>
    /// Writes every element, and moves on only past those that pass, so there is no branch to mispredict.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<T> source, ReadOnlySpan<byte> flags, Span<T> target)
    {
        for (int i = 0, kept = 0; (uint)kept < (uint)target.Length; kept += flags[i++])
        {
            target[kept] = source[i];
        }
    }

    private Compaction CompactionOf(int count, CancellationToken cancellation)
    {
        compaction ??= Limits.Compiling(
            Layout.Function.Span, () => new Compaction(Layout.Function, Unsafe.SizeOf<T>(), Settings), cancellation);
        return compaction.Takes(count) ? compaction : throw new ArgumentException("The buffer is too large to filter.");
    }

    private unsafe int OnHost(KernelLaunch launch, int count, KernelOutput<T> output, Port target)
    {
        byte[] flags = ArrayPool<byte>.Shared.Rent(count);
        fixed (byte* start = flags)
        {
            launch.Ports[1] = new Port(null, (nint)start, count);
            CheckEnums(launch.Ports, count);
            Launch(launch, KernelRange.Linear(0, count));
        }

        int kept = count - flags.AsSpan(0, count).Count((byte)0);
        if (kept <= output.Length)
        {
            var remote = Device == KernelDevice.Cpu ? null : output.Elements.Buffer;
            var passed = remote is null ? ElementsOf(target, kept) : new T[kept];
            Gather(ElementsOf(launch.Ports[0], count), flags, passed);
            remote?.CopyFrom(passed);
        }

        ArrayPool<byte>.Shared.Return(flags);
        return kept;
    }

    private int OnDevice(KernelLaunch launch, Compaction remote, int count, Port target, int room)
    {
        using var flags = remoteFlags.Take(count);
        launch.Ports[1] = flags.Port;
        Launch(launch, KernelRange.Linear(0, count));
        return remote.Run(launch, launch.Ports[0], flags.Port, count, target, room);
    }
}
