using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Turns source into syntax trees. Bad source gives diagnostics, and never an exception.</summary>
internal static class SyntaxParser
{
    /// <summary>Parses definitions. One that has an error becomes a <see cref="BrokenDefinition"/>.</summary>
    public static FileSyntax ParseFile(SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null) =>
        throw new NotImplementedException();

    /// <summary>Parses a source that is one expression. After an error, gives an <see cref="ErrorExpression"/>.</summary>
    public static ExpressionSyntax ParseExpression(
        SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null) =>
        throw new NotImplementedException();

    /// <summary>Parses a source that is one type. After an error, gives null.</summary>
    public static TypeSyntax? ParseType(SourceText source, DiagnosticBag diagnostics, SyntaxLimits? limits = null) =>
        throw new NotImplementedException();
}
