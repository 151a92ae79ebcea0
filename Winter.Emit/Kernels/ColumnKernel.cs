using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Kernels;
using Winter.Marshalling;
using static System.FormattableString;

namespace Winter;

/// <summary>
/// Computes <c>(p[i], q[i], ...) = f(a[i], b[i], ...)</c> for any number of columns. An output may be an input.
/// </summary>
public sealed class ColumnKernel : Kernel
{
    private readonly Type[] types;
    private readonly int inputCount;

    internal ColumnKernel(KernelDefinition definition, Type[] inputs, Type[] outputs, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
        (types, inputCount) = ([.. inputs, .. outputs], inputs.Length);
    }

    /// <summary>Computes one row of the outputs for each row of the inputs, which have one length.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public void Run<TUniforms>(
        ReadOnlySpan<KernelColumn> inputs,
        ReadOnlySpan<KernelColumn> outputs,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        Check(inputs, types.AsSpan(0, inputCount), nameof(inputs));
        Check(outputs, types.AsSpan(inputCount), nameof(outputs));
        PinAndRun(Begin(uniforms, cancellation), inputs, outputs, port: 0);
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        ReadOnlySpan<KernelColumn> inputs,
        ReadOnlySpan<KernelColumn> outputs,
        CancellationToken cancellation = default) =>
        Run(inputs, outputs, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(ReadOnlySpan<KernelColumn> inputs, ReadOnlySpan<KernelColumn> outputs, params object?[] uniforms) =>
        Run<object?[]>(inputs, outputs, uniforms);

    private static void Check(ReadOnlySpan<KernelColumn> columns, ReadOnlySpan<Type> wanted, string name)
    {
        if (columns.Length != wanted.Length)
        {
            throw new ArgumentException(
                Invariant($"The kernel has {wanted.Length} {name}, and was given {columns.Length}."), name);
        }

        for (int i = 0; i < columns.Length; i++)
        {
            string? problem = columns[i].ElementType is not { } type ? "is null"
                : type != wanted[i] ? $"holds {ClrNames.Of(type)}, and the kernel needs {ClrNames.Of(wanted[i])}"
                : columns[i].IsReadOnly && name == "outputs" ? "is read-only"
                : null;
            if (problem is not null)
            {
                throw new ArgumentException(Invariant($"Column {i} of the {name} {problem}."), name);
            }
        }
    }

    /// <summary>Only a frame can pin an array cheaply, so this calls itself for each further column.</summary>
    private unsafe void PinAndRun(
        KernelLaunch launch, ReadOnlySpan<KernelColumn> inputs, ReadOnlySpan<KernelColumn> outputs, int port)
    {
        if (port == types.Length)
        {
            Map(launch, inputs[0].Length);
            return;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        var column = port < inputCount ? inputs[port] : outputs[port - inputCount];
        long stride = Layout.Strides[port];
        using var handle = (column.Source as IPinnable)?.Pin(0) ?? default;
        ref byte first = ref column.Source is Array array
            ? ref MemoryMarshal.GetArrayDataReference(array)
            : ref Unsafe.AsRef<byte>(handle.Pointer);
        fixed (byte* start = &first)
        {
            launch.Ports[port] = column.Source is IDeviceBuffer buffer
                ? PortOf(buffer, port < inputCount ? nameof(inputs) : nameof(outputs))
                : new Port(null, (nint)(start + (column.Offset * stride)), column.Length * stride);
            PinAndRun(launch, inputs, outputs, port + 1);
        }
    }
}
