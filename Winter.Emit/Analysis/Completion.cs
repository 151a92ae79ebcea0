using Winter.Binding;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Analysis;

/// <summary>Lists what may be written at a position. The editor filters that by what has been typed.</summary>
internal sealed class Completion(BindingLog log, SymbolTable symbols, NameResolver names)
{
    private static readonly string[] DefinitionWords =
        ["def", "extern", "struct", "data", "enum", "type", "class", "namespace", "import", "literals"];

    private static readonly string[] ExpressionWords =
    [
        "let", "in", "if", "then", "else", "match", "loop", "for", "while", "reverse", "with", "use", "true", "false",
        "typeof", "baseof",
    ];

    public IEnumerable<WinterSymbol> At(int offset, string text, IReadOnlyList<SyntaxNode> roots)
    {
        int start = WordStart(text, offset);
        var path = SyntaxPath.Towards(offset, roots);
        if (path is [.., { Span: var quoted } and (StringLiteral or CharLiteral or ImportDefinition)]
            && offset < quoted.End)
        {
            return [];
        }

        // A number's point, and the dots of a range, are no member's.
        if (text.AsSpan(0, start) is [.., not '.', '.'])
        {
            var before = SyntaxPath.Towards(start - 2, roots);
            return before.FindLast(node => node is ExpressionSyntax && node.Span.End == start - 1) is { } target
                && target is not (IntegerLiteral or FloatLiteral)
                ? log.TypesOf(target).SelectMany(type => MembersOf(type, names.ScopeOf(before)))
                : [];
        }

        if (path is [.., WithExpression with, FieldUpdate { Field.Span.End: var end }] && offset <= end)
        {
            return log.TypesOf(with.Target).SelectMany(FieldsOf);
        }

        bool startsDefinition = roots is not [ExpressionSyntax] && text.AsSpan(0, start) is [] or [.., '\n' or '\r']
            && !path.Exists(node => node is ExpressionSyntax && node.Span.Start < start && offset < node.Span.End);
        var scope = names.ScopeOf(startsDefinition ? [.. path.TakeWhile(node => node is DefinitionSyntax)] : path);
        string qualifier = text[QualifierStart(text, start)..start];
        return qualifier != "" ? Within(qualifier, scope)
            : startsDefinition ? [.. Keywords(DefinitionWords), .. Types("", scope)]
            : [.. Locals(scope), .. Generics(path), .. Within("", scope), .. Keywords(ExpressionWords)];
    }

    private static int WordStart(string text, int end)
    {
        while (end > 0 && (char.IsLetterOrDigit(text[end - 1]) || text[end - 1] is '_' or > '\x7f'))
        {
            end--;
        }

        return end;
    }

    private static int QualifierStart(string text, int end)
    {
        while (text.AsSpan(0, end).EndsWith("::"))
        {
            end = WordStart(text, end - 2);
        }

        return end;
    }

    private static IEnumerable<WinterSymbol> Words(WinterSymbolKind kind, IEnumerable<string> words) =>
        words.Select(word => new WinterSymbol(kind, word, word));

    private static IEnumerable<WinterSymbol> Keywords(string[] words) => Words(WinterSymbolKind.Keyword, words);

    private static IEnumerable<WinterSymbol> Generics(IEnumerable<SyntaxNode> path) =>
        Words(WinterSymbolKind.TypeParameter, path.SelectMany(NameResolver.TypeParametersOf).Select(name => name.Text));

    private static IEnumerable<string> FunctionNames(Scope scope) =>
        scope.Place.Names(module => module.FunctionNames).Concat(BuiltIns.Names).Distinct()
            .Where(name => !name.StartsWith("op_", StringComparison.Ordinal) && name is not "_frem_");

    private static IEnumerable<string> Directly(string qualifier, IEnumerable<string> all) =>
        all.Where(
            name => name.StartsWith(qualifier, StringComparison.Ordinal) && name.IndexOf(':', qualifier.Length) < 0);

    /// <summary>The compiler's own locals have names that no program can write.</summary>
    private IEnumerable<WinterSymbol> Locals(Scope scope) => scope.LocalNames.Distinct()
        .Where(name => name is not ("" or "_" or Identifier.Missing or ['$', ..]))
        .Select(name => symbols.Of(scope.Find(name, out _)!));

    private IEnumerable<WinterSymbol> Types(string qualifier, Scope scope) =>
    [
        .. Directly(qualifier, scope.Place.Names(module => module.TypeNames))
            .Select(name => symbols.Of(scope.Place.Type(name)!)),
        .. Words(WinterSymbolKind.Type, Directly(qualifier, TypeResolver.BuiltInNames)),
    ];

    /// <summary>What a namespace or a type holds. The empty qualifier stands for all that is in sight.</summary>
    private IEnumerable<WinterSymbol> Within(string qualifier, Scope scope)
    {
        var place = scope.Place;
        var owner = qualifier == "" ? null : place.Type(qualifier[..^2]);
        var members = (owner?.Type as EnumType)?.Members.Select(member => symbols.Member(owner?.Type, member.Name)!);
        var namespaces =
            from name in place.Names(
                module => module.FunctionNames.Concat(module.ConstantNames).Concat(module.TypeNames))
            where name.StartsWith(qualifier, StringComparison.Ordinal)
            let end = name.IndexOf(':', qualifier.Length)
            where end > 0
            select name[qualifier.Length..end];
        var functions =
            from name in Directly(qualifier, FunctionNames(scope))
            from overload in NameResolver.Overloads(name, scope).Where(each => each is not FieldOverload).Take(1)
            select symbols.Of(overload, name);
        return
        [
            .. members ?? [],
            .. Words(WinterSymbolKind.Case, owner?.Flags.Select(flag => flag.Name) ?? []),
            .. Directly(qualifier, place.Names(module => module.ConstantNames))
                .Select(name => symbols.Of(place.Constant(name)!)),
            .. functions,
            .. Types(qualifier, scope),
            .. Words(WinterSymbolKind.Namespace, namespaces.Distinct()),
        ];
    }

    private IEnumerable<WinterSymbol> FieldsOf(TypeSymbol type) =>
        (type.NamedFields() ?? []).Select(field => symbols.Field(type, field.Name)!);

    /// <summary>The fields of a type, and the functions whose first parameter takes it.</summary>
    private IEnumerable<WinterSymbol> MembersOf(TypeSymbol type, Scope scope)
    {
        var value = scope.Typed(new BoundLocal(new LocalSymbol("", type)));
        var home = ((type as NamedType)?.Origin as TypeDeclaration)?.Place;
        var beside = home is null
            ? []
            : Directly(home.Qualify(""), home.Module.FunctionNames).Select(SymbolTable.LastName);
        var functions =
            from name in Directly("", FunctionNames(scope)).Union(beside.Where(name => !name.StartsWith('_')))
            where !name.StartsWith("op_", StringComparison.Ordinal)
            let call = new CallSite(scope, name, default, default, [value])
            from overload in NameResolver.Overloads(name, scope, type).Where(each => TakesFirst(each, call)).Take(1)
            select symbols.Of(overload, name);
        return [.. FieldsOf(type), .. functions];
    }

    /// <summary>A library's generic that would take anything is left out, since it says nothing.</summary>
    private static bool TakesFirst(Overload overload, CallSite call)
    {
        var (scope, type) = (call.Scope, call.Arguments[0].Type);
        switch (overload.Patterns(scope.Session))
        {
            case null:
                return scope.Try(() => overload.Match(call)).Result is { Parameters: [var only] }
                    && (only ?? type) == type;
            case [TypeParameter, ..] when overload is { Constraints: null, Span.Source.IsLibrary: true }:
                return false;
            case [{ IsOpen: true }, ..] when overload is FunctionDeclaration generic:
                return scope.Try(() => generic.Match(call) is not null || generic.ParametersAfter(call) is not null)
                    .Result;
            case [var first, ..] when overload is not (ConstructorOverload or FieldOverload):
                return first == type || (overload.IsElementwise && first == (type as FixedSequenceType)?.Element);
            default:
                return false;
        }
    }
}
