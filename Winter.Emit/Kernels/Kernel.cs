using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Kernels;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter;

/// <summary>
/// A function compiled to run over many elements at once. Its results do not depend on the number of threads or of
/// lanes. Many threads may run one kernel at the same time.
/// </summary>
/// <remarks>
/// Each <c>Run</c> ends with the values of the <see cref="Uniforms"/> and a <see cref="CancellationToken"/>. One value,
/// or a tuple of several, is passed with no boxing. They may also be listed one by one, as objects. The host's context
/// may come first among them. Of several faults, a run throws the one at the first element, and what it has written by
/// then is unspecified.
/// </remarks>
public abstract class Kernel
{
    private readonly UniformBinder binder;
    private readonly Spares<KernelLaunch> launches = new();
    private readonly Operand[] inputsWithEnums;
    private readonly int[] strides;
    private readonly int firstOutput;

    private protected Kernel(KernelLayout layout, IEnumerable<LocalSymbol> uniforms, KernelSettings settings)
        : this(layout, uniforms, settings, settings.Compile(layout), MayLend(layout))
    {
    }

    private protected Kernel(
        KernelLayout layout,
        IEnumerable<LocalSymbol> uniforms,
        KernelSettings settings,
        DeviceKernel code,
        bool mayLend)
    {
        (Layout, Settings, Compiled) = (layout, settings, code);
        (strides, firstOutput) = (layout.Strides, layout.Strides.Length - layout.Outputs.Length);
        binder = new UniformBinder(layout.Function, [.. uniforms], settings, mayLend);
        inputsWithEnums = Array.FindAll(layout.Inputs, input => input.NeedsEnumsChecked);
    }

    /// <summary>The parameters that have one value for all the elements of a run.</summary>
    public IReadOnlyList<WinterVariable> Uniforms =>
        field ??= [.. binder.Parameters.Select(uniform => new WinterVariable(uniform.Name, uniform.Type))];

    /// <summary>Where the kernel runs.</summary>
    public KernelDevice Device => Settings.Device;

    /// <summary>How many lanes the kernel has, and what in it runs for one element at a time.</summary>
    public virtual KernelReport Report => Compiled.Report;

    internal RunLimits Limits => Settings.Limits;

    private protected static ValueTuple NoUniforms => default;

    private protected KernelLayout Layout { get; }

    private protected KernelSettings Settings { get; }

    private protected DeviceKernel Compiled { get; }

    private protected virtual int LaunchLeaves => Layout.UniformLeaves;

    internal virtual KernelPlan PlanFor(string device) => Layout.PlanFor(device);

    private protected static void RequireRoom(long length, long needed)
    {
        if (length < needed)
        {
            throw NoRoom(length, needed);
        }
    }

    /// <summary>The elements as a port. Those of the host's are pinned at the given address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected unsafe Port PortOf<T>(
        KernelInput<T> elements, byte* pinned, [CallerArgumentExpression(nameof(elements))] string? name = null) =>
        elements.IsBuffer
            ? PortOf(elements.Buffer, name)
            : new Port(null, (nint)pinned, (long)elements.Span.Length * Unsafe.SizeOf<T>());

    /// <inheritdoc cref="PortOf{T}(KernelInput{T}, byte*, string)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected unsafe Port PortOf<T>(
        KernelOutput<T> elements, byte* pinned, [CallerArgumentExpression(nameof(elements))] string? name = null) =>
        PortOf(elements.Elements, pinned, name);

    private protected Port PortOf(IDeviceBuffer? buffer, string? name)
    {
        var port = (buffer ?? throw new ArgumentNullException(name)).PortOn(Device);
        return Refuses(buffer.ElementType)
            ? throw new ArgumentException(
                $"'{Device}' cannot read {ClrNames.Of(buffer.ElementType)} as it lies in a buffer. Pass a span.", name)
            : port with { IsUnpacked = true };
    }

    /// <summary>Whether the kernel cannot work on a buffer of a type.</summary>
    private protected virtual bool Refuses(Type type) => false;

    /// <summary>
    /// Reads the uniforms of a run, and starts its clock. The launch has room for the ports, and for the leaves that
    /// the kernel itself adds after the uniforms.
    /// </summary>
    private protected KernelLaunch Begin<TUniforms>(TUniforms uniforms, CancellationToken cancellation)
    {
        var launch = launches.Take() ?? NewLaunch();
        launch.Cancellation = cancellation;
        binder.Bind(ref uniforms, launch);
        launch.Cancellation.ThrowIfCancellationRequested();
        launch.Deadline = Limits.DeadlineFromNow();
        if (Activation.Borrow() is { } loan)
        {
            (launch.Loan, launch.Deadline) = (loan, Math.Min(launch.Deadline, loan.Deadline));
            launch.Cancellation = launch.Cancellation.CanBeCanceled ? launch.Cancellation : loan.Cancellation;
        }

        return launch;
    }

    /// <summary>
    /// Keeps the launch for another run, and nothing of the host's. A run that throws need not call it.
    /// </summary>
    private protected void End(KernelLaunch launch)
    {
        binder.Clear(launch);
        foreach (ref var port in launch.Ports.AsSpan())
        {
            port = default;
        }

        (launch.Context, launch.Loan, launch.Cancellation) = (null, null, default);
        launches.Keep(launch);
    }

    /// <summary>Has an array among the uniforms read as it is now, although the run writes to it.</summary>
    private protected void WillWrite(KernelLaunch launch, in Port output) => binder.Detach(launch, output);

    /// <summary>Does a whole run over the elements of the inputs. The outputs may be longer.</summary>
    private protected void Map(KernelLaunch launch, int count)
    {
        CheckPorts(launch, count);
        Launch(launch, KernelRange.Linear(0, count));
        End(launch);
    }

    private protected void Launch(KernelLaunch launch, KernelRange range)
    {
        if (range is { Width: > 0, Height: > 0 })
        {
            launch.Range = range;
            Compiled.Run(launch);
        }
    }

    /// <summary>Makes sure that a launch can go from so many inputs to as many outputs.</summary>
    private protected void CheckPorts(KernelLaunch launch, int count)
    {
        var ports = launch.Ports;
        for (int i = 0; i < ports.Length; i++)
        {
            long bytes = (long)count * strides[i];
            if (i < firstOutput ? ports[i].Bytes != bytes : ports[i].Bytes < bytes)
            {
                throw WrongLength(i, ports[i].Bytes / strides[i], count);
            }

            if (i >= firstOutput)
            {
                if (ports[i].Bytes > bytes)
                {
                    ports[i] = ports[i].Slice(0, bytes);
                }

                RequireApart(ports, i);
                WillWrite(launch, ports[i]);
            }
        }

        CheckEnums(ports, count);
    }

    /// <summary>Lanes load an enum as it lies, so the host's inputs are looked through beforehand.</summary>
    private protected void CheckEnums(Port[] ports, int count)
    {
        foreach (var input in inputsWithEnums)
        {
            if (ports[input.Port] is { Memory: null } port)
            {
                EnumMarshaller.CheckAll(input.Marshaller, port.Start, count, strides[input.Port]);
            }
        }
    }

    private protected static ArgumentException Overlap() =>
        new("The output overlaps an input without being the same elements.");

    private static ArgumentException NoRoom(long length, long needed) =>
        new(Invariant($"The output has {length} elements, and the run needs {needed}."));

    private static bool MayLend(KernelLayout layout) => Lending.IsSafe(
        layout.Function, layout.Outputs.Select(output => output.Marshaller).FirstOrDefault(each => each.KeepsLeaves));

    private KernelLaunch NewLaunch() =>
        new(new Datum[LaunchLeaves], null, RunLimits.Never, default) { Ports = new Port[strides.Length] };

    private ArgumentException WrongLength(int port, long length, int count) => port < firstOutput
        ? new ArgumentException(Invariant($"The inputs differ in length: {count} and {length}."))
        : NoRoom(length, count);

    private void RequireApart(Port[] ports, int output)
    {
        for (int i = 0; i < output; i++)
        {
            bool isInPlace = i < firstOutput && ports[i].Start == ports[output].Start && strides[i] == strides[output];
            if (!isInPlace && ports[i].Overlaps(ports[output]))
            {
                throw i < firstOutput ? Overlap() : new ArgumentException("Two outputs overlap.");
            }
        }
    }
}
