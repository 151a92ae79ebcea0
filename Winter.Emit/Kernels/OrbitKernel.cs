using System.Runtime.CompilerServices;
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
            binning => new KernelLayout(Build(start, step, uniforms, binning), [], [], []),
            uniforms,
            step.Entry.ResultTypes[start.Entry.ResultTypes.Length..],
            settings)
    {
    }

    /// <summary>Follows the orbits numbered from zero, and adds their samples to the bins, in fixed point.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public void Run<TUniforms>(
        int orbits, int steps, KernelOutput<long> bins, TUniforms uniforms, CancellationToken cancellation = default) =>
        Add(orbits, steps, bins, uniforms, cancellation);

    /// <inheritdoc cref="Run{T}(int, int, KernelOutput{long}, T, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(int orbits, int steps, KernelOutput<long> bins, CancellationToken cancellation = default) =>
        Run(orbits, steps, bins, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{T}(int, int, KernelOutput{long}, T, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(int orbits, int steps, KernelOutput<long> bins, params object?[] uniforms) =>
        Run<object?[]>(orbits, steps, bins, uniforms);

    /// <inheritdoc cref="Run{T}(int, int, KernelOutput{long}, T, CancellationToken)"/>
    public void Run(int orbits, int steps, Span<long> bins, params object?[] uniforms) =>
        Run<object?[]>(orbits, steps, bins, uniforms);

    /// <inheritdoc cref="Run{T}(int, int, KernelOutput{long}, T, CancellationToken)"/>
    public void Run(int orbits, int steps, DeviceBuffer<long> bins, params object?[] uniforms) =>
        Run<object?[]>(orbits, steps, bins, uniforms);

    /// <summary>Follows the orbits numbered from zero, and adds their samples to the bins, exactly.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public void Run<TUniforms>(
        int orbits,
        int steps,
        KernelOutput<double> bins,
        TUniforms uniforms,
        CancellationToken cancellation = default) =>
        Add(orbits, steps, bins, uniforms, cancellation);

    /// <inheritdoc cref="Run{T}(int, int, KernelOutput{double}, T, CancellationToken)"/>
    public void Run(int orbits, int steps, KernelOutput<double> bins, CancellationToken cancellation = default) =>
        Run(orbits, steps, bins, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{T}(int, int, KernelOutput{double}, T, CancellationToken)"/>
    public void Run(int orbits, int steps, KernelOutput<double> bins, params object?[] uniforms) =>
        Run<object?[]>(orbits, steps, bins, uniforms);

    private static (string, TypeSymbol) Identity(LocalSymbol uniform) => (uniform.Name, uniform.Type);

    /// <summary>The parameters are the uniforms, the number of steps and the number of bins.</summary>
    private static IrFunction Build(
        KernelDefinition start, KernelDefinition step, LocalSymbol[] uniforms, Binning binning)
    {
        var types = uniforms.Select(uniform => uniform.Type).ToArray();
        IrType[] parameters = [.. types.SelectMany(Members.LeavesOf), IrType.I32, IrType.I32];
        return KernelLayout.Define(step.Entry, parameters, [], (builder, place, given) =>
        {
            var values = uniforms.Select(Identity).Zip(Members.Split(given[..^2], types)).ToDictionary();
            var first = builder.Call(start.Entry, [place[0], .. UniformsOf(start)]);
            builder.For(given[^2], first, (_, state) =>
            {
                var results = builder.Call(step.Entry, [.. state, .. UniformsOf(step)]);
                Scatter.Add(builder, results[state.Length..], given[^1], binning);
                return results[..state.Length];
            });
            return [];

            IEnumerable<Value> UniformsOf(KernelDefinition user) =>
                user.Uniforms.SelectMany(uniform => values[Identity(uniform)]);
        });
    }

    private unsafe void Add<TCell, TUniforms>(
        int orbits, int steps, KernelOutput<TCell> bins, TUniforms uniforms, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(orbits);
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        fixed (byte* to = &bins.Start)
        {
            var cells = PortOf(bins, to);
            var way = Prepare<TCell>(cells, cancellation);
            var launch = Begin(uniforms, cancellation);
            (launch.Uniforms[^2], launch.StepsPerElement) = (new Datum((ulong)steps), steps);
            Fill(launch, way, cells, orbits);
        }
    }
}
