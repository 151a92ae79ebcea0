using Sprache;

namespace Winter.Syntax;

/// <summary>Skips some tokens at an index, and makes up others in their place.</summary>
internal readonly record struct Edit(int At, int Skipped, params TokenKind[] Missing);

/// <summary>
/// One reading of the tokens of a broken definition, after any edits. It has its own copies of them, because an edit
/// can change which brackets pair and which words are keywords.
/// </summary>
internal sealed class Draft
{
    private readonly Parser<SyntaxNode> grammar;
    private readonly IResult<SyntaxNode> result;

    private Draft(Token[] tokens, Parser<SyntaxNode> grammar)
    {
        (Tokens, this.grammar) = (tokens, grammar);
        for (int i = 1; i < tokens.Length; i++)
        {
            tokens[i - 1].Next = tokens[i];
        }

        Brackets.Pair(tokens[0]);
        ContextualKeywords.Mark(tokens[0]);
        result = grammar(tokens[0]);
        Stop = result.WasSuccessful ? tokens.Length : Array.IndexOf(tokens, Found);

        // An error of the grammar's own is none of the tokens, and leads to the one that it rejects.
        Stop = Stop >= 0 ? Stop : Array.IndexOf(tokens, Found.Next);
    }

    /// <summary>The last is an end, which stands where the next definition starts.</summary>
    public Token[] Tokens { get; }

    /// <summary>The index of the token at which reading failed.</summary>
    public int Stop { get; }

    /// <summary>How many tokens were not read. The end counts as one, so only a success leaves none.</summary>
    public int Unread => Tokens.Length - Stop;

    public Token Found => result.Rest();

    public IEnumerable<string> Expectations => result.Expectations;

    /// <summary>Whether the grammar came to its end before the tokens did.</summary>
    public bool HasLeftOver =>
        Expectations.Any(text => text.StartsWith(Combinators.TheEndOf, StringComparison.Ordinal));

    public SyntaxNode Tree => result.Value;

    public ParseState State => Tokens[0].State;

    /// <summary>Reads the tokens from <paramref name="first"/> up to <paramref name="next"/>.</summary>
    public static Draft Of(Token first, Token next, Parser<SyntaxNode> grammar)
    {
        var state = first.State.Fork();
        var end = new Token(state, TokenKind.End, next.Start, next.End) { StartsLine = next.StartsLine };
        return new Draft([.. first.UpTo(next).Select(token => token.CopyFor(state)), end], grammar);
    }

    /// <summary>Whether a token would close a bracket that was made up, and is open where reading failed.</summary>
    public bool ClosesMissingBracket(TokenKind closer) => Tokens.Take(Stop).Any(
        token => token is { IsOpener: true, IsMissing: true, Closer: null } && Brackets.CloserOf(token.Kind) == closer);

    public Draft With(Edit edit)
    {
        var state = State.Fork();
        var tokens = new Token[Tokens.Length - edit.Skipped + edit.Missing.Length];
        int offset = edit.At == 0 ? Tokens[0].Start : Tokens[edit.At - 1].End;
        int resumed = edit.At + edit.Missing.Length;
        for (int i = 0; i < tokens.Length; i++)
        {
            tokens[i] = i < edit.At ? Tokens[i].CopyFor(state)
                : i < resumed ? new Token(state, edit.Missing[i - edit.At], offset, offset) { IsRepair = true }
                : Tokens[i - edit.Missing.Length + edit.Skipped].CopyFor(state);
        }

        tokens[resumed].IsRepair |= edit is { Skipped: > 0, Missing: [] };
        return new Draft(tokens, grammar);
    }

    /// <summary>Reads the same tokens again, and this time marks each expression that rests on a repair.</summary>
    public Draft WithGuesses(Guesses guesses)
    {
        var state = State.Fork(guesses);
        return new Draft(Array.ConvertAll(Tokens, token => token.CopyFor(state)), grammar);
    }
}
