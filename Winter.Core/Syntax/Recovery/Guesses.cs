using Sprache;

namespace Winter.Syntax;

/// <summary>
/// Puts an <see cref="ErrorExpression"/> around the smallest expression that holds each repair. The binder then says
/// nothing of what the parser made up, and still checks all that lies around it.
/// </summary>
internal sealed class Guesses
{
    /// <summary>From the first token of each such expression to the token after it.</summary>
    private readonly Dictionary<Token, Token> ends = [];

    public static ErrorExpression Around(ExpressionSyntax guess) => guess as ErrorExpression ?? new(guess.Span, guess);

    public IResult<ExpressionSyntax> Mark(Token first, IResult<ExpressionSyntax> result)
    {
        // A condition may be read twice.
        ends.Remove(first);
        if (!result.WasSuccessful || !Unmarked(first, result.Rest()).Any())
        {
            return result;
        }

        ends[first] = result.Rest();
        return Results.Success(Around(result.Value), result.Remainder);
    }

    /// <summary>The repairs among some tokens that no expression has taken.</summary>
    public IEnumerable<Token> Unmarked(Token token, Token end)
    {
        for (; token != end && token.Kind != TokenKind.End; token = ends.GetValueOrDefault(token, token.Next))
        {
            if (token.IsRepair && !ends.ContainsKey(token))
            {
                yield return token;
            }
        }
    }
}
