using Winter.Ir;
using Winter.Text;

namespace Winter.Semantics;

/// <summary>Something that a name stands for. Symbols compare by reference.</summary>
internal abstract class Symbol(string name, TextSpan span)
{
    public string Name { get; } = name;

    /// <summary>The name in its definition; the default for what a host or the compiler supplies.</summary>
    public TextSpan Span { get; } = span;

    /// <summary>Whether a local's type, or a function's result type, is written and is not generic.</summary>
    public bool HasWrittenType { get; init; }
}

/// <summary>A parameter, or a name bound by a <c>let</c>, a pattern or a loop.</summary>
internal sealed class LocalSymbol(string name, TypeSymbol type, TextSpan span = default) : Symbol(name, span)
{
    public TypeSymbol Type { get; } = type;

    /// <summary>
    /// The value that a <c>let</c> gives this local, by which the binder may know it at compile time.
    /// </summary>
    public BoundExpression? Definition { get; init; }

    /// <summary>If this is a field that <c>use</c> supplies, the variable that it is a field of.</summary>
    public Supplier? Supplier { get; init; }
}

/// <summary>A variable after <c>use</c>, and another in scope that has a field of the same name.</summary>
internal sealed record Supplier(string Name, TextSpan Span, Supplier? Rival);

/// <summary>
/// A function or a constant. Once its compilation is done it never changes, and threads may share it.
/// </summary>
internal abstract class GlobalSymbol(string name, TextSpan span) : Symbol(name, span)
{
    /// <summary>
    /// What lowering has made of this symbol. Kept here, it lives exactly as long as the symbol does.
    /// </summary>
    public object? Lowered { get; set; }
}

/// <summary>A named constant.</summary>
internal sealed class ConstantSymbol(string name, BoundExpression value, TextSpan span = default)
    : GlobalSymbol(name, span)
{
    public TypeSymbol Type => Value.Type;

    /// <summary>An expression with no free locals. It is a <see cref="BoundLiteral"/> for a computed scalar.</summary>
    public BoundExpression Value { get; } = value;

    /// <summary>
    /// Whether <see cref="Value"/> is known to give one value without a fault. If not, it reaches a host function that
    /// is impure or unbound, and is evaluated wherever it is used.
    /// </summary>
    public bool IsComputed { get; set; }
}

/// <summary>
/// A function with concrete types: a definition, an instance of a generic one, or a function of the host's. It has a
/// <see cref="Body"/> or a <see cref="Host"/>. With neither, it is an <c>extern def</c> that the host has not supplied.
/// </summary>
internal sealed class FunctionSymbol(string name, IReadOnlyList<LocalSymbol> parameters, TextSpan span = default)
    : GlobalSymbol(name, span)
{
    public IReadOnlyList<LocalSymbol> Parameters { get; } = parameters;

    /// <summary>Set by the binder: at once if it is written, and otherwise when the body has been bound.</summary>
    public TypeSymbol ReturnType { get; set; } = PrimitiveType.Error;

    /// <summary>Set by the binder after the symbol exists, since the body may call it.</summary>
    public BoundExpression? Body { get; set; }

    public HostFunction? Host { get; init; }

    public bool IsExtern { get; init; }

    /// <summary>Whether the definition says <c>!noinline</c>.</summary>
    public bool NoInline { get; init; }

    /// <summary>Whether the definition says <c>!opencl_noinline</c>.</summary>
    public bool NoInlineOnGpu { get; init; }

    /// <summary>
    /// Whether this is part of the compiler's own library. Strict mode trusts such a function, and a fault inside it
    /// is best shown at its call.
    /// </summary>
    public bool IsLibrary { get; init; }

    public FunctionType Type => new([.. Parameters.Select(parameter => parameter.Type)], ReturnType);

    /// <summary>Gives the signature, such as <c>area(double r) double</c>.</summary>
    public override string ToString() =>
        $"{Name}({string.Join(", ", Parameters.Select(p => $"{p.Type} {p.Name}".TrimEnd()))}) {ReturnType}";
}
