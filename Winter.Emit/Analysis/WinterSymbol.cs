using Winter.Text;

namespace Winter;

/// <summary>What kind of thing a name stands for.</summary>
public enum WinterSymbolKind
{
    /// <summary>A parameter, or a name that a <c>let</c>, a loop or a pattern binds.</summary>
    Variable,

    /// <summary>A named constant.</summary>
    Constant,

    /// <summary>A function of the program, the host or the library.</summary>
    Function,

    /// <summary>A field of a struct or of a case, or a component of a vector.</summary>
    Field,

    /// <summary>A case of a data type, or a member of an enum.</summary>
    Case,

    /// <summary>A struct, a data type, an enum, an alias, a class or a built-in type.</summary>
    Type,

    /// <summary>A parameter of a generic.</summary>
    TypeParameter,

    /// <summary>A namespace.</summary>
    Namespace,

    /// <summary>A word of the language, which only completion offers.</summary>
    Keyword,
}

/// <summary>
/// What a name stands for. Symbols with one definition are equal, even if they come from different analyses.
/// </summary>
public sealed class WinterSymbol : IEquatable<WinterSymbol>
{
    internal WinterSymbol(WinterSymbolKind kind, string name, string signature, TextSpan definition = default)
    {
        (Kind, Name, Signature, Definition) = (kind, name, signature, definition);
    }

    /// <summary>What kind of thing it is.</summary>
    public WinterSymbolKind Kind { get; }

    /// <summary>Its name, without namespaces.</summary>
    public string Name { get; }

    /// <summary>
    /// How it would be declared, with the types that were inferred, such as <c>def area(Shape s) float</c>.
    /// </summary>
    public string Signature { get; }

    /// <summary>The comment above its definition.</summary>
    public string? Documentation => Declaration?.Invoke()?.Comment;

    /// <summary>The value of a constant, as source, unless that is long or not known while compiling.</summary>
    public string? Value => Evaluate?.Invoke();

    /// <summary>The name in its definition, or null if the host or the library supplies it.</summary>
    public SourceLocation? Location => IsInProgram ? Definition.ToLocation() : null;

    /// <summary>The whole of its definition, or null if the host or the library supplies it.</summary>
    public SourceLocation? Extent => IsInProgram ? (Declaration?.Invoke()?.Extent ?? Definition).ToLocation() : null;

    /// <summary>In <see cref="WinterAnalysis.Definitions"/>, the fields, cases or definitions within it.</summary>
    public IReadOnlyList<WinterSymbol> Members { get; internal set; } = [];

    internal TextSpan Definition { get; }

    internal Func<(TextSpan Extent, string? Comment)?>? Declaration { get; init; }

    internal Func<string?>? Evaluate { get; init; }

    private bool IsInProgram => Definition.Source is { IsLibrary: false };

    private (string? Where, int Start, string Name) Identity =>
        (Definition.Source?.Name ?? Signature, Definition.Start, Name);

    /// <inheritdoc/>
    public bool Equals(WinterSymbol? other) => Identity == other?.Identity;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as WinterSymbol);

    /// <inheritdoc/>
    public override int GetHashCode() => Identity.GetHashCode();

    /// <inheritdoc cref="Signature"/>
    public override string ToString() => Signature;
}

/// <summary>The call whose arguments are being typed.</summary>
/// <param name="Overloads">The functions that it may mean.</param>
/// <param name="Overload">The index of the one that fits best.</param>
/// <param name="Argument">The index of the parameter that the position is at.</param>
public sealed record WinterCallInfo(IReadOnlyList<WinterOverload> Overloads, int Overload, int Argument);

/// <summary>A function that a call may mean.</summary>
/// <param name="Function">The function.</param>
/// <param name="Parameters">Where each parameter stands in its <see cref="WinterSymbol.Signature"/>.</param>
public sealed record WinterOverload(WinterSymbol Function, IReadOnlyList<Range> Parameters);

/// <summary>A type that the source leaves out.</summary>
/// <param name="Offset">Where it would be written.</param>
/// <param name="Type">The type that was inferred.</param>
/// <param name="IsResult">Whether it follows a function's parameters. Any other stands before a name.</param>
public sealed record WinterInferredType(int Offset, string Type, bool IsResult);
