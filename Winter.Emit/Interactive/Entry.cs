using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Interactive;

/// <summary>One input of a session, parsed either as an expression or as definitions.</summary>
internal sealed class Entry
{
    private const string UnclosedComment = "W1002";
    private const string AlreadyDefined = "W2005";

    private readonly WinterOptions options;

    private Entry(WinterSource source, WinterOptions options, bool isExpression)
    {
        (Source, this.options, IsExpression) = (source, options, isExpression);
        var bag = new DiagnosticBag();
        if (isExpression)
        {
            SyntaxParser.ParseExpression(source.Source, bag, Limits);
        }
        else
        {
            Definitions = SyntaxParser.ParseFile(source.Source, bag, Limits).Definitions;
        }

        Diagnostics = bag.Items;
    }

    public WinterSource Source { get; }

    public bool IsExpression { get; }

    public IReadOnlyList<DefinitionSyntax> Definitions { get; } = [];

    /// <summary>Those of parsing alone.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    public IEnumerable<string> Names =>
        Definitions.Select(NameOf).OfType<Identifier>().Select(name => name.Text).Distinct();

    /// <summary>
    /// Whether more text could finish it. A <c>loop</c> or a <c>match</c> passes for a name until the rest of it has
    /// come, so each that does is also read as the start of an expression.
    /// </summary>
    public bool StopsShort => EndsEarly || Tokens()
        .Where(token => token is { Kind: TokenKind.Loop or TokenKind.Match, IsKeyword: false, Next.IsName: true })
        .Select(word => new WinterSource("", $"{word.Text} {Source.Text[word.Next.Start..]}"))
        .Any(rest => new Entry(rest, options, isExpression: true).EndsEarly);

    /// <summary>Whether the first thing wrong is that the text ends, or that something in it is never closed.</summary>
    private bool EndsEarly => FirstError is { } error && (error.Code == UnclosedComment || Tokens().Any(token =>
        (token.Next.Kind == TokenKind.End && StartsAt(error.Location, token.Span.After()))
        || (token is { IsOpener: true, Closer: null } && StartsAt(error.Location, token.Span))));

    private SyntaxLimits Limits => new(options.MaxSourceLength, options.MaxNestingDepth);

    private Diagnostic? FirstError => Diagnostics.FirstOrDefault(each => each.Severity == DiagnosticSeverity.Error);

    private (int Line, int Column) Reach => FirstError?.Location is { } at ? (at.Line, at.Column) : (int.MaxValue, 0);

    /// <summary>The reading that gets further is the one that was meant.</summary>
    public static Entry Read(WinterSource source, WinterOptions options)
    {
        var expression = new Entry(source, options, isExpression: true);
        return expression.FirstError is not null && ReadDefinitions(source, options) is var definitions
            && definitions.Reach.CompareTo(expression.Reach) > 0
            ? definitions
            : expression;
    }

    public static Entry ReadDefinitions(WinterSource source, WinterOptions options) =>
        new(source, options, isExpression: false);

    /// <summary>
    /// Blanks out each definition that a later one clashes with, which leaves the others in their places.
    /// </summary>
    public Entry WithoutClashes(IReadOnlyList<Diagnostic> diagnostics)
    {
        var clashes = diagnostics
            .Where(diagnostic => diagnostic.Code == AlreadyDefined)
            .SelectMany(diagnostic => diagnostic.Notes.Select(note => note.Location).Append(diagnostic.Location))
            .Where(place => place?.File == Source.Name)
            .ToList();
        if (clashes.Count == 0)
        {
            return this;
        }

        char[] text = Source.Text.ToCharArray();
        foreach (var definition in Flattened(Definitions))
        {
            if (NameOf(definition) is { } name && clashes.Exists(place => StartsAt(place!, name.Span)))
            {
                foreach (ref char each in text.AsSpan(definition.Span.Start..definition.Span.End))
                {
                    each = each is '\n' or '\r' ? each : ' ';
                }
            }
        }

        return ReadDefinitions(new WinterSource(Source.Name, new string(text)), options);
    }

    private static IEnumerable<DefinitionSyntax> Flattened(IEnumerable<DefinitionSyntax> definitions) =>
        definitions.SelectMany(each => each is NamespaceDefinition inner ? Flattened(inner.Definitions) : [each]);

    private static Identifier? NameOf(DefinitionSyntax definition) => definition switch
    {
        FunctionDefinition function => function.Name,
        ConstantDefinition constant => constant.Name,
        StructDefinition type => type.Name,
        DataDefinition type => type.Name,
        EnumDefinition type => type.Name,
        AliasDefinition type => type.Name,
        NamespaceDefinition space => space.Name,
        _ => null,
    };

    private static bool StartsAt(SourceLocation location, TextSpan span) =>
        span.Source!.PositionOf(span.Start) == (location.Line, location.Column);

    private IEnumerable<Token> Tokens()
    {
        var first = Lexer.Tokenize(new ParseState(Source.Source, Limits));
        for (var token = first; token.Kind != TokenKind.End; token = token.Next)
        {
            yield return token;
        }
    }
}
