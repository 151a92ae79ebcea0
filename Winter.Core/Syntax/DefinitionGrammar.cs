using System.Collections.Immutable;
using System.Text;
using Sprache;
using Winter.Diagnostics;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.OperatorGrammar;
using static Winter.Syntax.Results;
using static Winter.Syntax.Terminals;
using static Winter.Syntax.TypeGrammar;

namespace Winter.Syntax;

/// <summary>The top of the grammar: a file is a list of definitions.</summary>
internal static class DefinitionGrammar
{
    private static readonly Parser<Token> Colon = Symbol(TokenKind.Colon, "`:` and the body of the function");
    private static readonly Parser<Token> OpenBrace = Symbol(TokenKind.OpenBrace, "`{`");
    private static readonly Parser<Token> ImportPath = Symbol(TokenKind.String, "the name of a file in double quotes");

    private static readonly Parser<FunctionDefinition> Signature =
        from keyword in Keyword
        from name in Name
        from typeParameters in TypeParameters
        from parameters in Parameters
        from attributes in Attributes
        select new FunctionDefinition(
            keyword.Span,
            name.ToIdentifier(),
            typeParameters.ToIdentifiers(),
            parameters.Items,
            attributes.ToAttributes(),
            ReturnType: null,
            Body: null)
        {
            Classes = typeParameters.Classes(),
        };

    private static readonly Parser<DefinitionSyntax> Function =
        from signature in Signature
        from returnType in OptionalType
        from colon in Colon
        from body in Expression
        select signature with { Span = signature.Span.Through(body.Span), ReturnType = returnType, Body = body };

    /// <summary>
    /// With nothing to end it, a missing return type would take the first word of the next definition.
    /// </summary>
    private static readonly Parser<TypeSyntax> ExternReturnType = Choose(
        "the return type of the `extern def`",
        token => token.Kind == TokenKind.End || Recovery.SurelyStartsDefinition(token) ? null : TypeGrammar.Type);

    private static readonly Parser<DefinitionSyntax> Extern =
        from keyword in Keyword
        from signature in Signature
        from returnType in ExternReturnType
        select signature with { Span = keyword.Through(returnType), ReturnType = returnType };

    private static readonly Parser<DefinitionSyntax> Constant =
        from variable in Variable
        from assign in Assign
        from value in Expression
        select new ConstantDefinition(variable.Span.Through(value.Span), variable.Type, variable.Name, value);

    private static readonly Parser<DefinitionSyntax> Import =
        from keyword in Keyword
        from path in ImportPath
        select new ImportDefinition(keyword.Through(path.Literal), TextOf((StringLiteral)path.Literal), path.Span);

    private static readonly Parser<DefinitionSyntax> Literals =
        from keyword in Keyword
        from type in Keyword
        select new LiteralsDefinition(keyword.Span.Through(type.Span), type.Text is "double");

    private static readonly Parser<Listed<DefinitionSyntax>> Members =
        new Parser<Listed<DefinitionSyntax>>(ReadMembers).Nested();

    private static readonly Parser<DefinitionSyntax> Namespace =
        from keyword in Keyword
        from name in Name
        from members in Members
        select new NamespaceDefinition(keyword.Span.Through(members.Span), name.ToIdentifier(), members.Items);

    private static readonly Parser<DefinitionSyntax> Definition = Choose("a definition", DefinitionAt);

    private static Parser<DefinitionSyntax>? DefinitionAt(Token token) => DefinitionStart.At(token) switch
    {
        DefinitionKind.Function => Function,
        DefinitionKind.Extern => Extern,
        DefinitionKind.Constant => Constant,
        DefinitionKind.Struct => TypeDefinitionGrammar.Struct,
        DefinitionKind.Data => TypeDefinitionGrammar.Data,
        DefinitionKind.Enum => TypeDefinitionGrammar.Enum,
        DefinitionKind.Alias => TypeDefinitionGrammar.Alias,
        DefinitionKind.Class => TypeDefinitionGrammar.Class,
        DefinitionKind.Import => Import,
        DefinitionKind.Literals => Literals,
        DefinitionKind.Namespace => Namespace,
        _ => null,
    };

    /// <summary>Reads definitions to the end of the source or of a namespace, going on after each error.</summary>
    public static ImmutableArray<DefinitionSyntax> ReadDefinitions(ref Token token, bool inNamespace)
    {
        var definitions = ImmutableArray.CreateBuilder<DefinitionSyntax>();
        List<Token> starts = [];
        while (!EndsDefinitions(token, inNamespace))
        {
            var result = Definition(token);
            var rest = result.Rest();
            if (result.WasSuccessful && !EndsDefinitions(rest, inNamespace) && Recovery.IsLeftOver(token, rest))
            {
                result = rest.Expected<DefinitionSyntax>();
            }

            if (result.WasSuccessful)
            {
                definitions.Add(result.Value);
                starts.Add(token);
                token = rest;
            }
            else
            {
                var first = Recovery.TakeBackBody(definitions, starts, token);
                var grammar = (DefinitionAt(first) ?? Definition).ToEnd("definition");
                token = Recovery.Recover(first, token, result, grammar, inNamespace, definitions);
                starts.Clear();
            }
        }

        return definitions.DrainToImmutable();
    }

    private static bool EndsDefinitions(Token token, bool inNamespace) =>
        token.Kind == TokenKind.End || (inNamespace && token.Kind == TokenKind.CloseBrace);

    private static IResult<Listed<DefinitionSyntax>> ReadMembers(IInput input)
    {
        var open = OpenBrace(input);
        if (!open.WasSuccessful)
        {
            return open.Failure<Listed<DefinitionSyntax>>();
        }

        var rest = open.Rest();
        int errorsBefore = rest.State.ErrorCount;
        var members = ReadDefinitions(ref rest, inNamespace: true);

        // A broken member may well have taken the closing brace with it.
        if (rest.Kind == TokenKind.End && rest.State.ErrorCount == errorsBefore)
        {
            ReportUnclosed(open.Value);
        }

        return Success(new Listed<DefinitionSyntax>(open.Value, members, rest), rest.Next);
    }

    private static void ReportUnclosed(Token brace) =>
        brace.State.Error(bag => bag.UnclosedNamespace(brace.Span), brace.Span);

    private static string TextOf(StringLiteral literal) =>
        string.Concat(literal.CodePoints.Select(point => new Rune(point)));
}
