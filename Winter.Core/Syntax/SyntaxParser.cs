using Sprache;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Turns source into syntax trees. Bad source gives diagnostics, and never an exception.</summary>
internal static class SyntaxParser
{
    /// <summary>
    /// Parses definitions. A function or a constant with errors holds an <see cref="ErrorExpression"/> for each, a
    /// type keeps its sound members, and any other definition becomes a <see cref="BrokenDefinition"/>.
    /// </summary>
    public static FileSyntax ParseFile(
        SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null, OwnWords words = OwnWords.None)
    {
        if (Tokenize(source, diagnostics, limits, words) is not { } token)
        {
            return new FileSyntax(source, [], new Comments([]));
        }

        var definitions = DefinitionGrammar.ReadDefinitions(ref token, inNamespace: false);
        token.State.ReportTo(diagnostics);
        return new FileSyntax(source, definitions, new Comments([.. token.State.Comments]))
        {
            OwnWords = token.State.OwnWords,
        };
    }

    /// <summary>
    /// Parses a source that is one expression. It holds an <see cref="ErrorExpression"/> for each error.
    /// </summary>
    public static ExpressionSyntax ParseExpression(
        SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null, OwnWords words = OwnWords.None) =>
        ParseWhole(OperatorGrammar.Expression, "expression", Tokenize(source, diagnostics, limits, words), diagnostics)
        ?? new ErrorExpression(new TextSpan(source, 0, source.Text.Length));

    /// <summary>Parses a source that is one type. After an error, gives null.</summary>
    public static TypeSyntax? ParseType(
        SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null, OwnWords words = OwnWords.None) =>
        ParseWhole(TypeGrammar.Type, "type", Tokenize(source, diagnostics, limits, words), diagnostics);

    private static Token? Tokenize(SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits, OwnWords words)
    {
        limits ??= SyntaxLimits.Default;
        if (source.Text.Length > limits.MaxSourceLength)
        {
            diagnostics.SourceTooLong(new TextSpan(source, 0, 0), source.Text.Length, limits.MaxSourceLength);
            return null;
        }

        return Lexer.Tokenize(new ParseState(source, limits) { OwnWords = words });
    }

    private static T? ParseWhole<T>(Parser<T> parser, string noun, Token? first, DiagnosticBag diagnostics)
        where T : SyntaxNode
    {
        if (first is null)
        {
            return null;
        }

        var grammar = parser.ToEnd(noun);
        var result = grammar(first);
        var tree = result.WasSuccessful ? result.Value : Repair.OfExpression(first, grammar) as T;
        first.State.ReportTo(diagnostics);
        return tree;
    }
}
