using Winter.Binding;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Analysis;

/// <summary>
/// Says what each name in the syntax stands for, from the scopes and choices in the binder's log. Hover, definitions,
/// references and the outline all start here.
/// </summary>
internal sealed class NameResolver(Compilation compilation, BindingLog log, SymbolTable symbols)
{
    /// <summary>The names that are written in a node itself, apart from its children.</summary>
    /// <param name="path">The node, after those that hold it.</param>
    public IEnumerable<Occurrence> NamesIn(IReadOnlyList<SyntaxNode> path) => path[^1] switch
    {
        NameExpression node => Qualified(node.Name, path, () => Value(node, path)),
        MemberExpression node => Qualified(node.Member, path, () => Member(node, path)),
        NamedTypeSyntax node => Qualified(node.Name, path, () => Type(node.Name, path)),
        NamePattern node when log.IsLocal(node.Span) => [Local(node.Name.Last)],
        NamePattern node => Qualified(node.Name, path, () => Pattern(node, node.Name, path)),
        ConstructorPattern node => Qualified(node.Name, path, () => Pattern(node, node.Name, path)),
        FieldUpdate node => [new(node.Field, () => Fields(((WithExpression)path[^2]).Target, node.Field.Text))],
        VariableSyntax node when path[^2] is not BindingSyntax { OnlyUses: true } => [Local(node.Name)],
        FieldSyntax node => [Defines(node.Name, WinterSymbolKind.Field, node.ToString())],
        CaseSyntax node => [new(node.Name, () => Some(symbols.Member(Declared(path), node.Name.Text)))],
        EnumMemberSyntax node => [new(node.Name, () => Some(symbols.Member(Declared(path), node.Name.Text)))],
        DefinitionSyntax node when NameOf(node) is { } name =>
        [
            new(name, () => Some(Definition(node, name, PlaceOf(path)))),
            .. TypeParametersOf(node).Select(each => Defines(each, WinterSymbolKind.TypeParameter, each.Text)),
            .. node.Classes.OfType<QualifiedName>().SelectMany(each => Qualified(each, path, () => Type(each, path))),
        ],
        _ => [],
    };

    public static IReadOnlyList<Identifier> TypeParametersOf(SyntaxNode node) => node switch
    {
        FunctionDefinition definition => definition.TypeParameters,
        StructDefinition definition => definition.TypeParameters,
        DataDefinition definition => definition.TypeParameters,
        AliasDefinition definition => definition.TypeParameters,
        _ => [],
    };

    public Place PlaceOf(IEnumerable<SyntaxNode> path) => path.SkipLast(1).OfType<NamespaceDefinition>()
        .Aggregate(new Place(compilation.Module), (place, inner) => place.Inside(inner.Name.Text));

    /// <summary>The scope of the innermost node that was bound, or else that of the namespace.</summary>
    public Scope ScopeOf(IReadOnlyList<SyntaxNode> path) =>
        path.Reverse().Select(log.ScopeOf).FirstOrDefault(scope => scope is not null)
        ?? new Session(compilation.Module, compilation.Options).ScopeAt(PlaceOf(path));

    /// <summary>Every overload of a name, with those that a first argument brings along.</summary>
    public static IEnumerable<Overload> Overloads(string name, Scope scope, TypeSymbol? first = null)
    {
        Operand[] arguments = first is null ? [] : [scope.Typed(new BoundLocal(new LocalSymbol("", first)))];
        return CandidateList.Everything(new CallSite(scope, name, default, default, arguments)).Overloads
            .Where(overload => overload is not ElementwiseOverload);
    }

    private static Identifier? NameOf(DefinitionSyntax node) => node switch
    {
        FunctionDefinition definition => definition.Name,
        ConstantDefinition definition => definition.Name,
        StructDefinition definition => definition.Name,
        DataDefinition definition => definition.Name,
        EnumDefinition definition => definition.Name,
        AliasDefinition definition => definition.Name,
        ClassDefinition definition => definition.Name,
        NamespaceDefinition definition => definition.Name,
        _ => null,
    };

    private static WinterSymbol[] Some(WinterSymbol? symbol) => symbol is null ? [] : [symbol];

    private Occurrence Local(Identifier name) => new(name, () => [symbols.Local(name.Text, name.Span)]);

    private Occurrence Defines(Identifier name, WinterSymbolKind kind, string signature) =>
        new(name, () => [symbols.Make(kind, name.Text, signature, name.Span)]);

    private TypeSymbol? Declared(IReadOnlyList<SyntaxNode> path) =>
        PlaceOf(path).Type(NameOf((DefinitionSyntax)path[^2])!.Value.Text)?.Type;

    private WinterSymbol? Definition(DefinitionSyntax node, Identifier name, Place place) => node switch
    {
        NamespaceDefinition => new(WinterSymbolKind.Namespace, name.Text, $"namespace {name}", name.Span),
        FunctionDefinition => compilation.Module.Functions(place.Qualify(name.Text))
            .Where(overload => overload.Span == name.Span)
            .Select(overload => symbols.Of(overload, name.Text))
            .FirstOrDefault(),
        ConstantDefinition => place.Constant(name.Text) is { } constant ? symbols.Of(constant) : null,
        _ => place.Type(name.Text) is { } type ? symbols.Of(type) : null,
    };

    /// <summary>The last part of a name, and the type before it in <c>Colour::Red</c>.</summary>
    private Occurrence[] Qualified(QualifiedName name, IReadOnlyList<SyntaxNode> path, Func<WinterSymbol[]> last) =>
        name.Qualifiers is [.. var outer, var owner]
            ? [new(owner, () => Type(new(outer, owner), path)), new(name.Last, last)]
            : [new(name.Last, last)];

    private WinterSymbol[] Value(NameExpression node, IReadOnlyList<SyntaxNode> path)
    {
        var (scope, name) = (ScopeOf(path), node.Name.Text());
        bool isCalled = path is [.., CallExpression call, _] && ReferenceEquals(call.Callee, node);
        if (scope.Find(name, out _, functionsOnly: isCalled) is { } local)
        {
            return [symbols.Of(local)];
        }

        // A case that several types have is decided by the type that it ends up with.
        var types = log.TypesOf(isCalled ? path[^2] : node).OfType<DataType>();
        var chosen = Callees(node.Name);
        if (chosen is [{ Kind: WinterSymbolKind.Case }, ..] || (chosen is [] && scope.Place.Constant(name) is null))
        {
            WinterSymbol[] cases = [.. types.SelectMany(type => Some(symbols.Member(type, node.Name.Last.Text)))];
            chosen = cases is [] ? chosen : cases;
        }

        return chosen is [_, ..] ? chosen
            : Generic(node.Name, path) is { } size ? [size]
            : scope.Place.Constant(name) is { } constant ? [symbols.Of(constant)]
            : symbols.Member(NameBinder.Qualifier(node.Name, scope), node.Name.Last.Text) is { } member ? [member]
            : Unresolved(name, scope) is [_, ..] functions ? functions
            : Type(node.Name, path);
    }

    private WinterSymbol[] Member(MemberExpression node, IReadOnlyList<SyntaxNode> path)
    {
        var fields = Fields(node.Target, node.Member.Text());
        var chosen = Callees(node.Member);
        return fields is [_, ..] && !chosen.Any(symbol => symbol.Location is not null) ? fields
            : chosen is [_, ..] ? chosen
            : Unresolved(node.Member.Text(), ScopeOf(path));
    }

    private WinterSymbol[] Callees(QualifiedName name) =>
        [.. log.CalleesOf(name.Span).Select(overload => symbols.Of(overload, name.Text())).Distinct()];

    /// <summary>
    /// In a call that failed, or whose arguments' types are unknown, a name may mean any of its overloads.
    /// </summary>
    private WinterSymbol[] Unresolved(string name, Scope scope) =>
        [.. Overloads(name, scope).Select(overload => symbols.Of(overload, name)).Distinct()];

    private WinterSymbol[] Fields(ExpressionSyntax target, string name) =>
        [.. log.TypesOf(target).Select(type => symbols.Field(type, name)).OfType<WinterSymbol>().Distinct()];

    private WinterSymbol[] Pattern(PatternSyntax node, QualifiedName name, IReadOnlyList<SyntaxNode> path) =>
        log.TypesOf(node).Select(type => symbols.Member(type, name.Last.Text)).FirstOrDefault() is { } member
            ? [member]
            : Value(new NameExpression(name), [.. path.SkipLast(1), node]);

    /// <summary>A name in a type's place may also be that of a length.</summary>
    private WinterSymbol[] Type(QualifiedName name, IReadOnlyList<SyntaxNode> path)
    {
        var scope = ScopeOf(path);
        return Generic(name, path) is { } parameter ? [parameter]
            : scope.Place.Type(name.Text()) is { } type ? [symbols.Of(type)]
            : TypeResolver.BuiltInNames.Contains(name.Text()) ? [new(WinterSymbolKind.Type, name.Text(), name.Text())]
            : scope.Find(name.Text(), out _) is { } local ? [symbols.Of(local)]
            : scope.Place.Constant(name.Text()) is { } constant ? [symbols.Of(constant)]
            : [];
    }

    private WinterSymbol? Generic(QualifiedName name, IEnumerable<SyntaxNode> path) => path
        .SelectMany(TypeParametersOf)
        .Where(parameter => parameter.Text == name.Text())
        .Select(
            parameter => symbols.Make(WinterSymbolKind.TypeParameter, parameter.Text, parameter.Text, parameter.Span))
        .FirstOrDefault();
}

/// <summary>A name where it is written. In a generic it can mean several things, and in broken code none.</summary>
internal sealed record Occurrence(Identifier Name, Func<WinterSymbol[]> Meanings);
