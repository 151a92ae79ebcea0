using System.Globalization;
using Sprache;
using Winter.Diagnostics;
using static Winter.Syntax.Results;

namespace Winter.Syntax;

/// <summary>Literals in square brackets, whose suffix says what they are.</summary>
internal static class CollectionGrammar
{
    private static readonly Parser<Listed<ExpressionSyntax>> Elements =
        OperatorGrammar.Expression.Within(TokenKind.OpenBracket, "`[`", mayBeEmpty: true);

    public static readonly Parser<ExpressionSyntax> Collection = input =>
    {
        var elements = Elements(input);
        return elements.WasSuccessful
            ? WithSuffix(elements.Value, elements.Rest())
            : elements.Failure<ExpressionSyntax>();
    };

    /// <summary>
    /// Whether a bracket after an operand starts a literal, as in <c>if c [1]t else [2]t</c>, and not an index. In
    /// <c>xs[0]a = 1</c> the letter is the name of the next binding.
    /// </summary>
    public static bool IsLiteral(Token open) =>
        open.Closer?.Next is { IsMissing: false } suffix && KindOf(suffix) is not null
        && suffix.Next.Kind != TokenKind.Assign;

    private static CollectionKind? KindOf(Token suffix) =>
        suffix.FollowsSpace || !suffix.IsName ? null : suffix.Text[..^CountOf(suffix).Length] switch
        {
            "" when suffix.IsMissing => CollectionKind.Array,
            "a" => CollectionKind.Array,
            "va" => CollectionKind.VArray,
            "v" => CollectionKind.Vector,
            "t" when suffix.Text.Length == 1 => CollectionKind.Tuple,
            _ => null,
        };

    private static ReadOnlySpan<char> CountOf(Token suffix) =>
        suffix.Text[(suffix.Text.LastIndexOfAnyExceptInRange('0', '9') + 1)..];

    private static IResult<ExpressionSyntax> WithSuffix(Listed<ExpressionSyntax> elements, Token suffix)
    {
        if (KindOf(suffix) is not { } kind)
        {
            return suffix.IsName && !suffix.FollowsSpace
                ? suffix.Reject<ExpressionSyntax>(suffix.Span, SyntaxDiagnostics.UnknownCollectionSuffix)
                : suffix.Reject<ExpressionSyntax>(elements.Span, SyntaxDiagnostics.MissingCollectionSuffix);
        }

        var span = elements.Span.Through(suffix.Span);
        if (elements.Items.IsEmpty)
        {
            return suffix.Reject<ExpressionSyntax>(span, SyntaxDiagnostics.EmptyCollection);
        }

        if (CountOf(suffix).IsEmpty)
        {
            return Success(new CollectionExpression(span, kind, elements.Items), suffix.Next);
        }

        if (elements.Items is not [var element])
        {
            return suffix.Reject<ExpressionSyntax>(suffix.Span, SyntaxDiagnostics.CountAfterSeveralElements);
        }

        return int.TryParse(CountOf(suffix), NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            ? Success(new RepeatExpression(span, kind, element, count), suffix.Next)
            : suffix.Reject<ExpressionSyntax>(suffix.Span, SyntaxDiagnostics.CountTooLarge);
    }
}
