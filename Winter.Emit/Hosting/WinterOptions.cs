using System.Collections.Frozen;
using System.Numerics;
using System.Runtime.CompilerServices;
using Winter.Binding;
using Winter.Hosting;
using Winter.Runtime;
using Winter.Syntax;
using Winter.Text;

namespace Winter;

/// <summary>
/// What a program means, what it may use, and what it may spend. A limit that is not set costs nothing.
/// </summary>
public sealed record WinterOptions
{
    /// <summary>Five to ten seconds of work, and several times what the longest programs in the tests take.</summary>
    private const long DefaultCompileWork = 1_500_000_000;

    /// <summary>Leaves the process well under a gigabyte, with the runtime and the JIT.</summary>
    private const long DefaultCompileBytes = 512 << 20;

    /// <summary>
    /// Limits for scripts that are not trusted: a call gets two seconds and 64 MB, compiling gets five seconds and
    /// 128 MB, and only the standard library can be imported. Add a host, or change a limit, by <c>with</c>.
    /// </summary>
    public static WinterOptions Untrusted { get; } = new()
    {
        Timeout = TimeSpan.FromSeconds(2),
        MaxAllocatedBytes = 64 << 20,
        CountsHostValues = true,
        MaxStackBytes = 512 << 10,
        CompileTimeout = TimeSpan.FromSeconds(5),
        MaxCompileBytes = 128 << 20,
        MaxSourceLength = 256 << 10,
        MaxConstantSteps = 10_000_000,
        MaxConstantBytes = 16 << 20,
    };

    /// <summary>Whether <c>real</c> is <c>double</c> rather than <c>float</c>. The default is true.</summary>
    public bool RealIsDouble { get; init; } = true;

    /// <summary>
    /// Whether a literal such as <c>1.5</c> is a double where nothing else decides. The default is true.
    /// </summary>
    public bool FloatLiteralsAreDouble { get; init; } = true;

    /// <summary>
    /// Whether <c>a * b + c</c> and the like round once, as <c>fma(a, b, c)</c>. That is faster and changes the last
    /// bits of results, but every back end still gives the same ones. The default is false.
    /// </summary>
    public bool FuseMultiplyAdd { get; init; }

    /// <summary>Whether to refuse recursion, and any index or divisor that cannot be proved safe.</summary>
    public bool Strict { get; init; }

    /// <summary>The functions, constants and types that the host supplies.</summary>
    public WinterHost? Host { get; init; }

    /// <summary>
    /// A program whose definitions, and whose host's, this one sees and may hide. It is not compiled again, and any
    /// number of programs may share it. The limits at run time are this program's own.
    /// </summary>
    public WinterProgram? Library { get; init; }

    /// <summary>
    /// Finds what the program imports. Without one it reads no file, and can import only the standard library.
    /// </summary>
    public ImportResolver? ImportResolver { get; init; }

    /// <summary>
    /// Winter expressions that replace the values of the program's constants, by name. Each keeps its type.
    /// </summary>
    public IReadOnlyDictionary<string, string>? ConstantOverrides { get; init => field = value?.ToFrozenDictionary(); }

    /// <summary>The most operations that one call, or one element of a kernel, may evaluate.</summary>
    public long? MaxSteps { get; init => field = value is { } steps ? NotNegative(steps) : null; }

    /// <summary>
    /// The most bytes that one call, or one element of a kernel, may allocate. The copies of the arrays and strings
    /// that it hands to the host count too.
    /// </summary>
    public long? MaxAllocatedBytes { get; init => field = value is { } bytes ? NotNegative(bytes) : null; }

    /// <summary>
    /// Whether <see cref="MaxAllocatedBytes"/> also counts the copies of what host functions give, and the objects that
    /// are made for the host. The default is false, and <see cref="Untrusted"/> sets it.
    /// </summary>
    public bool CountsHostValues { get; init; }

    /// <summary>
    /// The most stack that recursion may use. Whatever this is, recursion faults before the thread's stack runs out.
    /// </summary>
    public int? MaxStackBytes { get; init => field = value is { } bytes ? NotNegative(bytes) : null; }

    /// <summary>The longest that one call, or one whole run of a kernel, may take.</summary>
    public TimeSpan? Timeout
    {
        get;
        init => field = value is { } time && time != System.Threading.Timeout.InfiniteTimeSpan
            ? new TimeSpan(NotNegative(time.Ticks))
            : null;
    }

    /// <summary>The most characters in one source. The default is 4,194,304.</summary>
    public int MaxSourceLength { get; init => field = NotNegative(value); } = SyntaxLimits.DefaultSourceLength;

    /// <summary>
    /// How deeply expressions, types and patterns may nest. A long chain is not deep. The default is 256.
    /// </summary>
    public int MaxNestingDepth { get; init => field = NotNegative(value); } = SyntaxLimits.DefaultNestingDepth;

    /// <summary>
    /// The most instances of generic functions and types that compiling may make. The default is 10,000.
    /// </summary>
    public int MaxGenericInstances { get; init => field = NotNegative(value); } =
        CompilationOptions.DefaultGenericInstances;

    /// <summary>
    /// The most steps that computing one constant may take. All of a program's constants may take four times as many.
    /// The default is 50 million.
    /// </summary>
    public long MaxConstantSteps { get; init => field = NotNegative(value); } = CompilationOptions.DefaultConstantSteps;

    /// <summary>
    /// The most bytes that computing one constant may allocate. All of a program's constants may allocate four times as
    /// many. The default is 256 MB.
    /// </summary>
    public long MaxConstantBytes { get; init => field = NotNegative(value); } = CompilationOptions.DefaultConstantBytes;

    /// <summary>
    /// The longest that one call may spend compiling. Without it, compiling stops after some seconds' worth of work,
    /// which is counted and not timed, so that a busy machine refuses no more than an idle one.
    /// <see cref="System.Threading.Timeout.InfiniteTimeSpan"/> lifts both.
    /// </summary>
    public TimeSpan? CompileTimeout
    {
        get;
        init => field = value is { } time && time != System.Threading.Timeout.InfiniteTimeSpan
            ? new TimeSpan(NotNegative(time.Ticks))
            : value;
    }

    /// <summary>
    /// The most memory that one call may hold while compiling, constants included. Without it the limit is 512 MB.
    /// </summary>
    public long? MaxCompileBytes { get; init => field = value is { } bytes ? NotNegative(bytes) : null; }

    internal static WinterOptions Default { get; } = new();

    /// <summary>
    /// Gives these options, changed as a source asks in a line such as <c># options: --real float --strict</c>.
    /// Compiling by itself pays such lines no heed.
    /// </summary>
    /// <exception cref="WinterCompileException">The source asks for something that is not an option.</exception>
    public WinterOptions For(WinterSource source) =>
        Directives.ApplyOptions((source ?? throw new ArgumentNullException(nameof(source))).Source, this);

    internal RunLimits ToRunLimits() => new(MaxSteps, MaxAllocatedBytes, Timeout, MaxStackBytes)
    {
        CountsHostValues = CountsHostValues,
        Compile = ToCompileLimits(),
    };

    internal CompilationOptions ToCompilationOptions() => new()
    {
        RealIsDouble = RealIsDouble,
        FloatLiteralsAreDouble = FloatLiteralsAreDouble,
        FuseMultiplyAdd = FuseMultiplyAdd,
        Strict = Strict,
        Syntax = new SyntaxLimits(MaxSourceLength, MaxNestingDepth),
        MaxGenericInstances = MaxGenericInstances,
        MaxConstantSteps = MaxConstantSteps,
        MaxConstantBytes = MaxConstantBytes,
        Resolver = ImportResolver is { } resolve ? (path, importer) => resolve(path, importer.Name)?.Source : null,
        Parent = Library?.Scope.Compilation,
        Host = Host?.Declarations,
        ConstantOverrides = ConstantOverrides?.ToDictionary(
            pair => pair.Key, pair => new SourceText($"<{pair.Key}>", pair.Value)),
    };

    /// <summary>A host that allows larger programs than the defaults do gets as much more to compile them in.</summary>
    private CompileLimits ToCompileLimits()
    {
        double[] raised =
        [
            (double)MaxSourceLength / SyntaxLimits.DefaultSourceLength,
            (double)MaxGenericInstances / CompilationOptions.DefaultGenericInstances,
            (double)MaxConstantSteps / CompilationOptions.DefaultConstantSteps,
            (double)MaxConstantBytes / CompilationOptions.DefaultConstantBytes,
        ];
        double scale = Math.Max(1, raised.Max());
        return new CompileLimits(
            CompileTimeout is { Ticks: >= 0 } time ? time : TimeSpan.MaxValue,
            CompileTimeout is null ? long.CreateSaturating(scale * DefaultCompileWork) : long.MaxValue,
            MaxCompileBytes ?? long.CreateSaturating(scale * DefaultCompileBytes));
    }

    private static T NotNegative<T>(T limit, [CallerMemberName] string option = "")
        where T : INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(limit, option);
        return limit;
    }
}
