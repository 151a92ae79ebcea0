using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// <c>reverse (a + 1)..b</c> parses as a call and <c>reverse -3..3</c> as a subtraction, which they are in a program
/// that defines <c>reverse</c>. In any other, the word is the keyword.
/// </summary>
internal static class ReverseKeyword
{
    private const string Word = "reverse";

    public static ForLoop Recognize(ForLoop loop, Scope scope) =>
        !loop.IsReversed && loop.Sequence.Span.Text.StartsWith(Word) && !IsDefined(loop.Sequence.Span, scope)
        && Without(loop.Sequence) is { } sequence
            ? loop with { Sequence = sequence, IsReversed = true }
            : loop;

    private static bool IsDefined(TextSpan span, Scope scope) =>
        scope.Find(Word, out _) is not null || scope.Place.Constant(Word) is not null
        || CandidateList.Everything(new CallSite(scope, Word, span, span, [])).Count > 0;

    private static bool IsWord(ExpressionSyntax syntax) =>
        syntax is NameExpression { Name: { IsQualified: false, Last.Text: Word } };

    /// <summary>The expression that follows the word, or null if the word does not start this one.</summary>
    private static ExpressionSyntax? Without(ExpressionSyntax syntax) => syntax switch
    {
        _ when DeepRecursion.IsStackLow => DeepRecursion.OnFreshStack(syntax, Without),
        CallExpression { Arguments: [var only] } call when IsWord(call.Callee) => only,
        CallExpression { Arguments: [_, _, ..] } call when IsWord(call.Callee) =>
            new CollectionExpression(call.Span, CollectionKind.Tuple, call.Arguments),
        BinaryExpression { Operator: BinaryOperator.Subtract } node when IsWord(node.Left) =>
            new UnaryExpression(node.OperatorSpan.Through(node.Span), UnaryOperator.Negate, node.Right),
        BinaryExpression { Operator: BinaryOperator.Add } node when IsWord(node.Left) => node.Right,
        BinaryExpression node when Without(node.Left) is { } left => node with { Left = left },
        RangeExpression node when Without(node.Start) is { } start => node with { Start = start },
        CallExpression node when Without(node.Callee) is { } callee => node with { Callee = callee },
        IndexExpression node when Without(node.Target) is { } target => node with { Target = target },
        MemberExpression node when Without(node.Target) is { } target => node with { Target = target },
        WithExpression node when Without(node.Target) is { } target => node with { Target = target },
        IfExpression node when Without(node.Condition) is { } condition => node with { Condition = condition },
        _ => null,
    };
}
