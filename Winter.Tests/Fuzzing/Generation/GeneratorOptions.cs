namespace Winter.Tests.Fuzzing.Generation;

/// <summary>The parts of the language that a random program may use, beyond what every program does.</summary>
[Flags]
internal enum Features
{
    None = 0,

    /// <summary>Indices, divisors and sizes that are sometimes bad.</summary>
    Faults = 1,
    Doubles = 2,

    /// <summary>The transcendental functions.</summary>
    Maths = 4,

    /// <summary>Arrays that are too long to be kept in registers.</summary>
    LargeArrays = 8,

    /// <summary>
    /// Varrays, strings, escaping closures, recursive data, and recursion other than self tail calls.
    /// </summary>
    Heap = 16,

    /// <summary>
    /// Data, enums, match, loop, ranges, recursion, with, swizzles, broadcasting, inference and widening.
    /// </summary>
    Extensions = 32,

    /// <summary>Now and then, a function so large that it must be outlined.</summary>
    HugeFunctions = 64,

    /// <summary><c>for ... in reverse</c> and <c>for ... while</c>, which the first release lacks.</summary>
    LoopForms = 128,

    All = 255,

    /// <summary>What a GPU can run, and soon enough to put many programs in one kernel.</summary>
    FixedSize = All & ~Heap & ~HugeFunctions,
}

/// <summary>What kind of programs to generate.</summary>
internal sealed record GeneratorOptions
{
    public Features Features { get; init; } = Features.All;

    /// <summary>Starts every name that a program defines, so that several programs can share a file.</summary>
    public string Prefix { get; init; } = "";

    /// <summary>The types of the entry's parameters, with a number among them. By default they are random.</summary>
    public IReadOnlyList<Shape>? Parameters { get; init; }

    /// <summary>
    /// Whether the entry returns one <c>uint</c> that digests its results, in place of a tuple of them.
    /// </summary>
    public bool DigestsResults { get; init; }
}
