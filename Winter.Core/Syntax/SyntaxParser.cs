using Sprache;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Turns source into syntax trees. Bad source gives diagnostics, and never an exception.</summary>
internal static class SyntaxParser
{
    /// <summary>Parses definitions. One that has an error becomes a <see cref="BrokenDefinition"/>.</summary>
    public static FileSyntax ParseFile(SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null)
    {
        if (Tokenize(source, diagnostics, limits) is not { } token)
        {
            return new FileSyntax(source, []);
        }

        var definitions = DefinitionGrammar.ReadDefinitions(ref token, inNamespace: false);
        token.State.ReportTo(diagnostics);
        return new FileSyntax(source, definitions);
    }

    /// <summary>
    /// Parses a source that is one expression. After an error, gives an <see cref="ErrorExpression"/>.
    /// </summary>
    public static ExpressionSyntax ParseExpression(
        SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null) =>
        ParseWhole(OperatorGrammar.Expression, "expression", Tokenize(source, diagnostics, limits), diagnostics)
        ?? new ErrorExpression(new TextSpan(source, 0, source.Text.Length));

    /// <summary>Parses a source that is one type. After an error, gives null.</summary>
    public static TypeSyntax? ParseType(SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null) =>
        ParseWhole(TypeGrammar.Type, "type", Tokenize(source, diagnostics, limits), diagnostics);

    private static Token? Tokenize(SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits)
    {
        limits ??= SyntaxLimits.Default;
        if (source.Text.Length > limits.MaxSourceLength)
        {
            diagnostics.SourceTooLong(new TextSpan(source, 0, 0), source.Text.Length, limits.MaxSourceLength);
            return null;
        }

        return Lexer.Tokenize(new ParseState(source, limits));
    }

    private static T? ParseWhole<T>(Parser<T> parser, string noun, Token? first, DiagnosticBag diagnostics)
        where T : class
    {
        if (first is null)
        {
            return null;
        }

        var result = parser(first);
        if (result.WasSuccessful && !result.Remainder.AtEnd)
        {
            result = result.Remainder.Expected<T>($"the end of the {noun}");
        }

        if (!result.WasSuccessful)
        {
            Recovery.Report(first, result);
        }

        first.State.ReportTo(diagnostics);
        return result.WasSuccessful ? result.Value : null;
    }
}
