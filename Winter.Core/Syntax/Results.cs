using Sprache;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Makes and reads the results of parsers whose input is a <see cref="Token"/>.</summary>
internal static class Results
{
    /// <summary>The token after what was read, or the one at which reading failed.</summary>
    public static Token Rest<T>(this IResult<T> result) => (Token)result.Remainder;

    public static IResult<T> Success<T>(T value, IInput rest) => new Parsed<T>(value, rest);

    /// <summary>Fails with what could have stood here, in the words of the language.</summary>
    public static IResult<T> Expected<T>(this IInput input, params string[] expectations) =>
        Result.Failure<T>(input, "", expectations);

    /// <summary>Fails with a diagnostic of its own, which travels as an error token just before this one.</summary>
    public static IResult<T> Reject<T>(this Token token, TextSpan span, Action<DiagnosticBag, TextSpan> report)
    {
        var error = Lexer.Error(token.State, token.Start, token.End, (bag, _) => report(bag, span));
        error.Next = token;
        return error.Expected<T>();
    }

    /// <summary>Passes a failure on, as that of the construct around it.</summary>
    public static IResult<T> Failure<T>(this IResult<object?> failure) =>
        Result.Failure<T>(failure.Remainder, failure.Message, failure.Expectations);

    /// <summary>
    /// Little more than half the size of Sprache's own, and the grammar makes about one for each token.
    /// </summary>
    private sealed class Parsed<T>(T value, IInput remainder) : IResult<T>
    {
        public T Value => value;

        public IInput Remainder => remainder;

        public bool WasSuccessful => true;

        public string Message => "";

        public IEnumerable<string> Expectations => [];
    }
}
