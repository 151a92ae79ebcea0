using Sprache;
using Winter.Diagnostics;
using Winter.Text;
using static Winter.Syntax.Results;

namespace Winter.Syntax;

/// <summary>
/// The primitives that the grammar adds to Sprache's. None of them backtracks: a choice is made by looking at the
/// next tokens, which keeps parsing linear and leaves a failure at the token that caused it.
/// </summary>
internal static class Combinators
{
    public const string TheEndOf = "the end of the ";

    /// <summary>Takes the place of Sprache's in queries, which builds a new parser for each value.</summary>
    public static Parser<TResult> Select<T, TResult>(this Parser<T> parser, Func<T, TResult> project)
        where T : class? => input =>
        {
            var result = parser(input);
            return result.WasSuccessful ? Success(project(result.Value), result.Remainder) : result.Failure<TResult>();
        };

    /// <summary>
    /// Takes the place of Sprache's in queries, which allocates several closures each time that it runs.
    /// </summary>
    public static Parser<TResult> SelectMany<T, TNext, TResult>(
        this Parser<T> parser, Func<T, Parser<TNext>> next, Func<T, TNext, TResult> project)
        where T : class?
        where TNext : class? => input =>
        {
            var first = parser(input);
            if (!first.WasSuccessful)
            {
                return first.Failure<TResult>();
            }

            var second = next(first.Value)(first.Remainder);
            return second.WasSuccessful
                ? Success(project(first.Value, second.Value), second.Remainder)
                : second.Failure<TResult>();
        };

    /// <summary>Reads one token of a kind.</summary>
    public static Parser<Token> Symbol(TokenKind kind, string expectation) =>
        input => input is Token token && token.Kind == kind ? token : input.Expected<Token>(expectation);

    /// <summary>Runs the parser that the next token calls for.</summary>
    public static Parser<T> Choose<T>(string expectation, Func<Token, Parser<T>?> choose) =>
        input => choose((Token)input) is { } parser ? parser(input) : input.Expected<T>(expectation);

    /// <summary>Gives null, and reads nothing, unless the next token passes a test.</summary>
    public static Parser<T?> When<T>(this Parser<T> parser, Func<Token, bool> applies)
        where T : class => input => applies((Token)input) ? parser(input) : Success<T?>(null, input);

    /// <summary>Fails unless nothing is left.</summary>
    public static Parser<T> ToEnd<T>(this Parser<T> parser, string noun)
    {
        string[] expectations = [TheEndOf + noun];
        return input => parser(input) is var result && result is { WasSuccessful: true, Remainder.AtEnd: false }
            ? result.Remainder.Expected<T>(expectations)
            : result;
    }

    /// <summary>Counts one level of nesting against the limit.</summary>
    public static Parser<T> Nested<T>(this Parser<T> parser) => input =>
    {
        var token = (Token)input;
        var state = token.State;
        if (state.Depth > state.Limits.MaxNestingDepth)
        {
            state.IsTooDeep = true;
            return TooDeep<T>(token);
        }

        state.Depth++;
        var result = DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(input, parser.Invoke) : parser(input);
        state.Depth--;
        return result;
    };

    /// <summary>Parses each place once, however often what is around it is read again.</summary>
    public static Parser<T> Memoized<T>(this Parser<T> parser) => input =>
        (IResult<T>)(input.Memos.TryGetValue(input, out object? known) ? known : input.Memos[input] = parser(input));

    private static IResult<T> TooDeep<T>(Token token) =>
        token.Reject<T>(token.Span, (bag, span) => bag.NestedTooDeeply(span, token.State.Limits.MaxNestingDepth));
}
