using Sprache;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// An <c>if</c> or a <c>?:</c> up to its last branch. A chain of them is read as a list, with no recursion.
/// </summary>
internal sealed record IfClause(TextSpan Start, ExpressionSyntax Condition, ExpressionSyntax Then)
{
    /// <summary>For <c>if let</c>: the pattern that the condition must fit, and the one for <c>else</c>.</summary>
    public (PatternSyntax Then, WildcardPattern Else)? Patterns { get; init; }

    /// <summary>Makes each clause the else of the one before.</summary>
    public static IResult<ExpressionSyntax> Chain(List<IfClause> clauses, IResult<ExpressionSyntax> last)
    {
        if (!last.WasSuccessful)
        {
            return last;
        }

        var chain = last.Value;
        for (int i = clauses.Count - 1; i >= 0; i--)
        {
            var (start, condition, then) = clauses[i];
            var span = start.Through(chain.Span);
            chain = clauses[i].Patterns is var (fits, other)
                ? new MatchExpression(span, condition, [new(fits, then), new(other, chain)]) { IsIfLet = true }
                : new IfExpression(span, condition, then, chain);
        }

        return Results.Success(chain, last.Remainder);
    }
}
