using Winter.Ir;
using Winter.Kernels;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter;

/// <summary>
/// Follows many orbits, and adds a sample to a histogram at each of their steps, as the chaos game of a fractal flame
/// does. <c>start(int orbit, ...)</c> gives an orbit's first state. <c>step(State s, ...)</c> gives a tuple of the next
/// state, a bin and any weights.
/// </summary>
/// <remarks>
/// The uniforms are the further parameters of <c>start</c>, and then those of <c>step</c>. Two that have the same name
/// and type are one. An orbit is one element, so its steps share one step budget.
/// </remarks>
public sealed class OrbitKernel : HistogramKernel
{
    internal OrbitKernel(KernelDefinition start, KernelDefinition step, KernelSettings settings)
        : this(start, step, [.. start.Uniforms.Concat(step.Uniforms).DistinctBy(Identity)], settings)
    {
    }

    private OrbitKernel(KernelDefinition start, KernelDefinition step, LocalSymbol[] uniforms, KernelSettings settings)
        : base(
            binning => new KernelLayout(Build(start, step, uniforms, binning), [], [], null),
            uniforms,
            step.Entry.ResultTypes[start.Entry.ResultTypes.Length..],
            settings)
    {
    }

    /// <summary>
    /// Follows the orbits numbered from zero to below <paramref name="orbits"/>, and adds their samples to the bins.
    /// </summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe void Run(int orbits, int steps, Span<long> bins, params object?[] uniforms)
    {
        fixed (byte* to = &StartOf(bins))
        {
            Run<long>(orbits, steps, PortAt(to, bins), uniforms);
        }
    }

    /// <inheritdoc cref="Run(int, int, Span{long}, object[])"/>
    public unsafe void Run(int orbits, int steps, Span<double> bins, params object?[] uniforms)
    {
        fixed (byte* to = &StartOf(bins))
        {
            Run<double>(orbits, steps, PortAt(to, bins), uniforms);
        }
    }

    /// <summary>Follows the orbits, and adds their samples to bins that stay on the device.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public void Run(int orbits, int steps, DeviceBuffer<long> bins, params object?[] uniforms) =>
        Run<long>(orbits, steps, PortOf(bins), uniforms);

    /// <inheritdoc cref="Run(int, int, DeviceBuffer{long}, object[])"/>
    public void Run(int orbits, int steps, DeviceBuffer<double> bins, params object?[] uniforms) =>
        Run<double>(orbits, steps, PortOf(bins), uniforms);

    private static (string, TypeSymbol) Identity(LocalSymbol uniform) => (uniform.Name, uniform.Type);

    /// <summary>The parameters are the coordinates, the uniforms, the number of steps and the number of bins.</summary>
    private static IrFunction Build(KernelDefinition start, KernelDefinition step, LocalSymbol[] uniforms, Binning binning)
    {
        var builder = new IrBuilder { Span = step.Entry.Span };
        var types = uniforms.Select(uniform => uniform.Type).ToArray();
        var function = new IrFunction(
            step.Entry.Name,
            step.Entry.Span,
            [IrType.I32, IrType.I32, .. types.SelectMany(Members.LeavesOf), IrType.I32, IrType.I32],
            []);
        return builder.Define(function, parameters =>
        {
            var values = uniforms.Select(Identity).Zip(Members.Split(parameters[2..^2], types)).ToDictionary();
            var first = builder.Call(start.Entry, [parameters[0], .. UniformsOf(start)]);
            builder.For(parameters[^2], first, (_, state) =>
            {
                var results = builder.Call(step.Entry, [.. state, .. UniformsOf(step)]);
                Scatter.Add(builder, results[state.Length..], parameters[^1], binning);
                return results[..state.Length];
            });
            return [];

            IEnumerable<Value> UniformsOf(KernelDefinition user) =>
                user.Uniforms.SelectMany(uniform => values[Identity(uniform)]);
        });
    }

    private void Run<TCell>(int orbits, int steps, Port bins, object?[] uniforms)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(orbits);
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        var launch = Begin(uniforms, bins);
        Datum[] all = [.. launch.Uniforms, new Datum((ulong)steps)];
        Fill<TCell>(launch with { Uniforms = all, StepsPerElement = steps }, bins, orbits);
    }
}
