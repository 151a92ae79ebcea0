using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Gives the source that an <c>import</c> in <paramref name="importer"/> asks for, or null if there is none. Sources
/// with one name are one file. An <see cref="IOException"/> or the like becomes a diagnostic.
/// </summary>
internal delegate SourceText? SourceResolver(string path, SourceText importer);

/// <summary>Everything but the sources that decides what a program means.</summary>
internal sealed record CompilationOptions
{
    /// <summary>Far more than a large library makes, and reached in well under a second by a runaway generic.</summary>
    public const int DefaultGenericInstances = 10_000;

    /// <summary>Enough to fill a large table, and about a second of the interpreter's time.</summary>
    public const long DefaultConstantSteps = 50_000_000;

    /// <summary>Room for tables of millions of elements.</summary>
    public const long DefaultConstantBytes = 256 << 20;

    public static CompilationOptions Default { get; } = new();

    public bool RealIsDouble { get; init; } = true;

    public bool FloatLiteralsAreDouble { get; init; } = true;

    public bool FuseMultiplyAdd { get; init; }

    /// <summary>Carried for the checks that run on the IR. Binding is the same either way.</summary>
    public bool Strict { get; init; }

    /// <summary>The limits on the size of a source and on nesting, which hold for inferred types too.</summary>
    public SyntaxLimits Syntax { get; init; } = SyntaxLimits.Default;

    /// <summary>
    /// The most instances of generic functions and types that one compilation, or one request, may make.
    /// </summary>
    public int MaxGenericInstances { get; init; } = DefaultGenericInstances;

    /// <summary>The most steps that computing one value at compile time may take.</summary>
    public long MaxConstantSteps { get; init; } = DefaultConstantSteps;

    /// <summary>The most bytes that computing one value at compile time may allocate.</summary>
    public long MaxConstantBytes { get; init; } = DefaultConstantBytes;

    /// <summary>Without one, only the standard library can be imported.</summary>
    public SourceResolver? Resolver { get; init; }

    /// <summary>
    /// A library, free of errors, whose definitions the program sees and may hide. It is never changed.
    /// </summary>
    public Compilation? Parent { get; init; }

    /// <summary>What the host declares. A program also sees what the host declared to its parent.</summary>
    public HostDeclarations? Host { get; init; }

    /// <summary>
    /// Expressions that replace the values of the program's constants, by name. Each keeps its constant's type.
    /// </summary>
    public IReadOnlyDictionary<string, SourceText>? ConstantOverrides { get; init; }
}
