using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>A generic parameter, in the signature of its function or type. Only its position tells it apart.</summary>
internal sealed class TypeParameter : TypeSymbol
{
    private readonly string name;

    public TypeParameter(string name, int index)
        : base(index)
    {
        this.name = name;
        Index = index;
        IsOpen = true;
    }

    public int Index { get; }

    public override string ToString() => name;

    protected override bool HasShapeOf(TypeSymbol other) =>
        other is TypeParameter parameter && parameter.Index == Index;
}

/// <summary>What a signature writes as code, and so is known only once its components are.</summary>
internal abstract class ComputedType(SyntaxNode syntax, IReadOnlyList<TypeSymbol> components)
    : TypeSymbol(syntax.Span.Start, components)
{
    public SyntaxNode Syntax { get; } = syntax;

    /// <summary>The same with other components. It is computed if none of them is open.</summary>
    public abstract TypeSymbol With(TypeSymbol[] others, Scope use);

    public override string ToString() => Syntax.ToString();

    protected override bool HasShapeOf(TypeSymbol other) =>
        other is ComputedType computed && ReferenceEquals(computed.Syntax, Syntax);
}

/// <summary>A length that is computed from generic parameters, such as <c>N + 1</c>. They are its components.</summary>
internal sealed class OpenSize(
    ExpressionSyntax syntax, Place place, IReadOnlyList<Identifier> names, IReadOnlyList<TypeSymbol> arguments)
    : ComputedType(syntax, arguments)
{
    public override TypeSymbol With(TypeSymbol[] others, Scope use)
    {
        var context = new Context(use.Session, place, new(names, others)) { Findings = use.Context.Findings };
        return TypeResolver.ResolveSize((ExpressionSyntax)Syntax, new Scope(context));
    }
}

/// <summary>An array or a vector whose length depends on a generic parameter.</summary>
internal sealed class OpenSequenceType(CollectionKind kind, TypeSymbol element, TypeSymbol length)
    : TypeSymbol((int)kind, element, length)
{
    public CollectionKind Kind { get; } = kind;

    public override string ToString() => Spell(Kind == CollectionKind.Array ? "array" : "vector");

    protected override bool HasShapeOf(TypeSymbol other) => other is OpenSequenceType open && open.Kind == Kind;
}

/// <summary>What the names of the generic parameters stand for in some code.</summary>
internal sealed class TypeArguments(IReadOnlyList<Identifier> names, IReadOnlyList<TypeSymbol> types)
{
    public static TypeArguments None { get; } = new([], []);

    public IReadOnlyList<TypeSymbol> Types { get; } = types;

    public IEnumerable<string> Names => names.Select(name => name.Text);

    /// <summary>Each name standing for the parameter itself, as in a signature.</summary>
    public static TypeArguments Open(IReadOnlyList<Identifier> names) =>
        names.Count == 0 ? None : new(names, [.. names.Select((name, i) => new TypeParameter(name.Text, i))]);

    public TypeSymbol? Find(string name)
    {
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i].Text == name)
            {
                return Types[i];
            }
        }

        return null;
    }
}
