using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
/// Each <c>Run</c> ends with the values of the <see cref="Uniforms"/>. The host's context may come before them, and a
/// <see cref="CancellationToken"/> after them. Of several faults, a run throws the one at the first element, and what
/// it has written by then is unspecified.
/// </remarks>
public abstract class Kernel
{
    private readonly string name;
    private readonly LocalSymbol[] uniforms;
    private readonly IrType[] leafTypes;
    private readonly KernelSettings settings;
    private readonly KernelLayout layout;
    private readonly bool mayLend;

    private protected Kernel(KernelLayout layout, IEnumerable<LocalSymbol> uniforms, KernelSettings settings)
    {
        (name, this.uniforms, this.settings, this.layout) = (layout.Function.Name, [.. uniforms], settings, layout);
        leafTypes = [.. this.uniforms.SelectMany(uniform => Members.LeavesOf(uniform.Type))];
        mayLend = Lending.IsSafe(layout.Function, layout.Output?.Marshaller);
        Compiled = layout.Compile(settings.Limits, settings.Options);
    }

    /// <summary>The parameters that have one value for all the elements of a run.</summary>
    public IReadOnlyList<WinterVariable> Uniforms =>
        field ??= [.. uniforms.Select(u => new WinterVariable(u.Name, u.Type))];

    /// <summary>Where the kernel runs.</summary>
    public KernelDevice Device => settings.Options.Device;

    /// <summary>How many lanes the kernel has, and what in it runs for one element at a time.</summary>
    public virtual KernelReport Report => Compiled.Report;

    internal RunLimits Limits => settings.Limits;

    private protected DeviceKernel Compiled { get; }

    private protected KernelLayout Layout => layout;

    internal KernelPlan PlanFor(string device) => layout.PlanFor(device);

    private protected DeviceKernel Compile(KernelLayout other) => other.Compile(settings.Limits, settings.Options);

    /// <summary>The start of a span, for pinning it whatever its elements hold.</summary>
    private protected static ref byte StartOf<T>(ReadOnlySpan<T> span) =>
        ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(span));

    private protected static unsafe Port PortAt<T>(byte* pinned, ReadOnlySpan<T> span) =>
        new(null, (nint)pinned, (long)span.Length * Unsafe.SizeOf<T>());

    private protected Port PortOf<T>(
        DeviceBuffer<T> buffer, [CallerArgumentExpression(nameof(buffer))] string? parameter = null)
    {
        var port = (buffer ?? throw new ArgumentNullException(parameter)).PortOn(Device);
        return Compiled is StagedKernel staged && staged.Converts(typeof(T))
            ? throw new ArgumentException(
                $"'{Device}' cannot read {ClrNames.Of(typeof(T))} as it lies in a buffer. Pass a span.", parameter)
            : port;
    }

    /// <summary>Reads the arguments of a run that writes to <paramref name="output"/>, and starts its clock.</summary>
    private protected KernelLaunch Begin(object?[]? arguments, Port output = default)
    {
        var given = CallArguments.Split(arguments, settings.ContextType, values => values.Length == uniforms.Length);
        given.Cancellation.ThrowIfCancellationRequested();
        var leaves = given.ToLeaves(name, uniforms, mayLend, settings.Limits);
        for (int i = 0; i < leaves.Length; i++)
        {
            // An array that the run writes to must be read as it was beforehand.
            if (leafTypes[i].Form == Form.Buffer && leaves[i].Reference is Array table && Overlaps(table, output))
            {
                leaves[i] = Datum.OfReference(table.Clone());
            }
        }

        var loan = Activation.Borrow();
        long deadline = Math.Min(settings.Limits.DeadlineFromNow(), loan?.Deadline ?? RunLimits.Never);
        var cancellation = given.Cancellation.CanBeCanceled || loan is null ? given.Cancellation : loan.Cancellation;
        return new KernelLaunch(leaves, given.Context, deadline, cancellation) { Loan = loan };
    }

    /// <summary>Runs over the elements of the inputs. The output is the last port, and may be longer.</summary>
    private protected void Map(object?[]? arguments, params Port[] ports)
    {
        int count = CountOf(ports, 0);
        for (int i = 0; i < ports.Length - 1; i++)
        {
            if (CountOf(ports, i) != count)
            {
                throw new ArgumentException(
                    Invariant($"The inputs differ in length: {count} and {CountOf(ports, i)}."));
            }

            bool isInPlace = ports[i].Start == ports[^1].Start && layout.Strides[i] == layout.Strides[^1];
            if (!isInPlace && ports[i].Overlaps(ports[^1].Slice(0, (long)count * layout.Strides[^1])))
            {
                throw new ArgumentException("The output overlaps an input without being the same elements.");
            }
        }

        RequireRoom(CountOf(ports, ports.Length - 1), count);
        Launch(Begin(arguments, ports[^1]), count, ports);
    }

    /// <summary>Runs over the first <paramref name="count"/> elements of the ports.</summary>
    private protected void Launch(KernelLaunch launch, int count, params Port[] ports)
    {
        CheckEnums(count, ports);
        if (count > 0)
        {
            Compiled.Run(launch with { Ports = ports, Range = KernelRange.Linear(0, count) });
        }
    }

    /// <summary>Lanes load an enum as it lies, so the host's inputs are looked through beforehand.</summary>
    private protected void CheckEnums(int count, params Port[] ports)
    {
        foreach (var input in layout.Inputs)
        {
            if (ports[input.Port] is { Memory: null } port)
            {
                EnumMarshaller.CheckAll(input.Marshaller, port.Start, count, layout.Strides[input.Port]);
            }
        }
    }

    private protected static void RequireRoom(int length, long needed)
    {
        if (length < needed)
        {
            throw new ArgumentException(Invariant($"The output has {length} elements, and the run needs {needed}."));
        }
    }

    /// <summary>Gives a function the two coordinates that every plan starts with, and that it has no use for.</summary>
    private protected static IrFunction WithCoordinates(IrFunction entry)
    {
        var builder = new IrBuilder { Span = entry.Span };
        var function = new IrFunction(
            entry.Name, entry.Span, [IrType.I32, IrType.I32, .. entry.ParameterTypes], entry.ResultTypes);
        return builder.Define(function, parameters => builder.Call(entry, parameters[2..]));
    }

    private static unsafe bool Overlaps(Array table, Port port)
    {
        long bytes = table.LongLength * RuntimeHelpers.SizeOf(table.GetType().GetElementType()!.TypeHandle);
        fixed (byte* start = &MemoryMarshal.GetArrayDataReference(table))
        {
            return port.Overlaps(new Port(null, (nint)start, bytes));
        }
    }

    private int CountOf(Port[] ports, int index) => (int)(ports[index].Bytes / layout.Strides[index]);
}
