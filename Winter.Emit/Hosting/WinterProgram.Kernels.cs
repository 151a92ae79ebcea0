using Winter.Hosting;

namespace Winter;

public sealed partial class WinterProgram
{
    private static KernelOptions OneThread => new() { Threads = 1 };

    /// <summary>
    /// Gives a kernel that applies a function to each element. Parameters after the first are uniforms.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public MapKernel<TInput, TOutput> GetMapKernel<TInput, TOutput>(string name, KernelOptions? options) =>
        GetMapKernel<TInput, TOutput>(name, options, CancellationToken.None);

    /// <summary>
    /// Gives a kernel that applies a function to each element. Parameters after the first are uniforms.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public MapKernel<TInput, TOutput> GetMapKernel<TInput, TOutput>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => new MapKernel<TInput, TOutput>(f.Map(name, typeof(TOutput), typeof(TInput)), f.Settings),
            cancellation);

    /// <summary>Gives a kernel with two inputs. Parameters after those are uniforms.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public MapKernel<TFirst, TSecond, TOutput> GetMapKernel<TFirst, TSecond, TOutput>(
        string name, KernelOptions? options) =>
        GetMapKernel<TFirst, TSecond, TOutput>(name, options, CancellationToken.None);

    /// <summary>Gives a kernel with two inputs. Parameters after those are uniforms.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public MapKernel<TFirst, TSecond, TOutput> GetMapKernel<TFirst, TSecond, TOutput>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => new MapKernel<TFirst, TSecond, TOutput>(
                f.Map(name, typeof(TOutput), typeof(TFirst), typeof(TSecond)), f.Settings),
            cancellation);

    /// <summary>Gives a kernel with three inputs. Parameters after those are uniforms.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public MapKernel<TFirst, TSecond, TThird, TOutput> GetMapKernel<TFirst, TSecond, TThird, TOutput>(
        string name, KernelOptions? options) =>
        GetMapKernel<TFirst, TSecond, TThird, TOutput>(name, options, CancellationToken.None);

    /// <summary>Gives a kernel with three inputs. Parameters after those are uniforms.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public MapKernel<TFirst, TSecond, TThird, TOutput> GetMapKernel<TFirst, TSecond, TThird, TOutput>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => new MapKernel<TFirst, TSecond, TThird, TOutput>(
                f.Map(name, typeof(TOutput), typeof(TFirst), typeof(TSecond), typeof(TThird)), f.Settings),
            cancellation);

    /// <summary>
    /// Gives a kernel with any number of inputs and outputs. Each type argument is a tuple of the types of those
    /// columns, or the type of the only one. The function takes a parameter for each input, and gives a tuple, a struct
    /// or a vector with a member for each output.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public ColumnKernel GetColumnKernel<TInputs, TOutputs>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => f.Columns(name, KernelFactory.ColumnsOf(typeof(TInputs)), KernelFactory.ColumnsOf(typeof(TOutputs))),
            cancellation);

    /// <summary>Gives a kernel with any number of inputs and outputs, whose types are known only at run time.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public ColumnKernel GetColumnKernel(
        string name,
        IEnumerable<Type> inputs,
        IEnumerable<Type> outputs,
        KernelOptions? options = null,
        CancellationToken cancellation = default) =>
        KernelFactory.Make(Scope, options, f => f.Columns(name, inputs.ToArray(), outputs.ToArray()), cancellation);

    /// <summary>
    /// Gives a kernel that calls <c>f(int x, int y)</c> for each cell of a grid. Further parameters are uniforms.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public GridKernel<TOutput> GetGridKernel<TOutput>(string name, KernelOptions? options) =>
        GetGridKernel<TOutput>(name, options, CancellationToken.None);

    /// <summary>
    /// Gives a kernel that calls <c>f(int x, int y)</c> for each cell of a grid. Further parameters are uniforms.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public GridKernel<TOutput> GetGridKernel<TOutput>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => new GridKernel<TOutput>(f.Grid(name, rank: 2, typeof(TOutput)), f.Settings),
            cancellation);

    /// <summary>Gives a kernel that calls <c>f(int x, int y, int z)</c> for each cell of a grid.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public Grid3DKernel<TOutput> GetGrid3DKernel<TOutput>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => new Grid3DKernel<TOutput>(f.Grid(name, rank: 3, typeof(TOutput)), f.Settings),
            cancellation);

    /// <summary>
    /// Gives a kernel that steps a grid many times. The function takes the one, two or three coordinates of a cell, a
    /// varray of all the cells and any uniforms, and gives that cell's next value.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public StencilKernel<TCell> GetStencilKernel<TCell>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default)
        where TCell : unmanaged =>
        KernelFactory.Make(Scope, options, f => f.Stencil<TCell>(name), cancellation);

    /// <summary>
    /// Gives a kernel that applies <paramref name="map"/> to each element, and makes the results into one with
    /// <paramref name="combine"/>, which takes two of them and may be a built-in such as <c>max</c>.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public ReduceKernel<TInput, TResult> GetReduceKernel<TInput, TResult>(
        string map, string combine, KernelOptions? options) =>
        GetReduceKernel<TInput, TResult>(map, combine, options, CancellationToken.None);

    /// <summary>
    /// Gives a kernel that applies <paramref name="map"/> to each element, and makes the results into one with
    /// <paramref name="combine"/>, which takes two of them and may be a built-in such as <c>max</c>.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public ReduceKernel<TInput, TResult> GetReduceKernel<TInput, TResult>(
        string map, string combine, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => f.Combining(
                f.Map(map, typeof(TResult), typeof(TInput)),
                combine,
                (definition, combiner, settings) => new ReduceKernel<TInput, TResult>(definition, combiner, settings)),
            cancellation);

    /// <summary>Gives a reduction with no input: <paramref name="map"/> takes each index below a count.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public ReduceKernel<TResult> GetReduceKernel<TResult>(
        string map, string combine, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => f.Combining(
                f.Grid(map, rank: 1, typeof(TResult)),
                combine,
                (definition, combiner, settings) => new ReduceKernel<TResult>(definition, combiner, settings)),
            cancellation);

    /// <summary>
    /// Gives a kernel that applies <paramref name="map"/> to each element, and gives the running combination of the
    /// results by <paramref name="combine"/>.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public ScanKernel<TInput, TResult> GetScanKernel<TInput, TResult>(
        string map, string combine, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => f.Combining(
                f.Map(map, typeof(TResult), typeof(TInput)),
                combine,
                (definition, combiner, settings) => new ScanKernel<TInput, TResult>(definition, combiner, settings)),
            cancellation);

    /// <summary>Gives a kernel that keeps the elements for which a function gives true.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public FilterKernel<T> GetFilterKernel<T>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            options,
            f => new FilterKernel<T>(f.Map(name, typeof(bool), typeof(T)), f.Settings),
            cancellation);

    /// <summary>Gives a kernel whose function gives a bin, or a bin and weights, for each element.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public HistogramKernel<TInput> GetHistogramKernel<TInput>(string name, KernelOptions? options) =>
        GetHistogramKernel<TInput>(name, options, CancellationToken.None);

    /// <summary>Gives a kernel whose function gives a bin, or a bin and weights, for each element.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public HistogramKernel<TInput> GetHistogramKernel<TInput>(
        string name, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(Scope, options, f => f.Histogram<TInput>(name), cancellation);

    /// <summary>
    /// Gives a kernel that steps many states many times, and adds to a histogram at each step. <paramref name="start"/>
    /// goes from the number of an orbit to its first state, and <paramref name="step"/> from a state to a tuple of the
    /// next state, a bin and any weights.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    public OrbitKernel GetOrbitKernel(string start, string step, KernelOptions? options) =>
        GetOrbitKernel(start, step, options, CancellationToken.None);

    /// <summary>
    /// Gives a kernel that steps many states many times, and adds to a histogram at each step. <paramref name="start"/>
    /// goes from the number of an orbit to its first state, and <paramref name="step"/> from a state to a tuple of the
    /// next state, a bin and any weights.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public OrbitKernel GetOrbitKernel(
        string start, string step, KernelOptions? options = null, CancellationToken cancellation = default) =>
        KernelFactory.Make(Scope, options, f => f.Orbit(start, step), cancellation);

    /// <summary>
    /// Gives a kernel that processes a stream block by block. <c>start</c> gives the first state, and <c>step</c> goes
    /// from a state and a sample to a tuple of the next state and a sample of the output.
    /// </summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public BlockKernel<TInput, TOutput> GetBlockKernel<TInput, TOutput>(
        string start, string step, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            OneThread,
            f => new BlockKernel<TInput, TOutput>(f.Block(start, step, typeof(TInput), typeof(TOutput)), f.Settings),
            cancellation);

    /// <summary>Gives a kernel that makes a stream block by block. Its <c>step</c> takes no sample.</summary>
    /// <exception cref="WinterCompileException">No function suits the types or the device.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public BlockKernel<TOutput> GetBlockKernel<TOutput>(
        string start, string step, CancellationToken cancellation = default) =>
        KernelFactory.Make(
            Scope,
            OneThread,
            f => new BlockKernel<TOutput>(f.Block(start, step, input: null, typeof(TOutput)), f.Settings),
            cancellation);
}
