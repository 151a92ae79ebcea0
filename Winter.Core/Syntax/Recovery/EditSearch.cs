namespace Winter.Syntax;

/// <summary>
/// Finds the edit that lets the grammar read furthest past a failure, as Burke and Fisher's parser does. It knows no
/// construct of the language: it makes up the tokens that the grammar asks for, and lets the grammar judge the result.
/// </summary>
internal sealed class EditSearch(ParseState state)
{
    /// <summary>
    /// The tokens that may be read again for one definition, and for a whole source. Each edit that is tried reads the
    /// definition once, and an editor is waiting.
    /// </summary>
    private const int DefinitionBudget = 200_000;

    private const int SourceBudget = 5 * DefinitionBudget;

    /// <summary>How far before a failure its cause is looked for.</summary>
    private const int LookBack = 4;

    /// <summary>The same, for a cause at the end of the line before.</summary>
    private const int LineLookBack = 24;

    /// <summary>An edit that gains fewer tokens explains nothing, and one that gains many needs no rival.</summary>
    private const int LeastGain = 2;

    private const int AmpleGain = 80;

    /// <summary>The most tokens that are made up in one place.</summary>
    private const int MaxMissing = 32;

    /// <summary>
    /// What may be made up, the likeliest first. A name stands for any operand, and a star for any operator.
    /// </summary>
    private static readonly (TokenKind Kind, string Spelling)[] Makeable =
    [
        (TokenKind.Name, "a name"), (TokenKind.Comma, "`,`"), (TokenKind.Star, "`*`"), (TokenKind.CloseParen, "`)`"),
        (TokenKind.CloseBracket, "`]`"), (TokenKind.CloseBrace, "`}`"), (TokenKind.Greater, "`>`"),
        (TokenKind.Assign, "`=`"), (TokenKind.Colon, "`:`"), (TokenKind.In, "`in`"), (TokenKind.Then, "`then`"),
        (TokenKind.Else, "`else`"), (TokenKind.FatArrow, "`=>`"), (TokenKind.While, "`while`"),
        (TokenKind.Let, "`let`"), (TokenKind.OpenParen, "`(`"), (TokenKind.OpenBracket, "`[`"),
        (TokenKind.OpenBrace, "`{`"), (TokenKind.Question, "`?`"), (TokenKind.If, "`if`"),
    ];

    private readonly int limit = Math.Min(state.TokensReadAgain + DefinitionBudget, SourceBudget);

    private bool IsSpent => state.TokensReadAgain > limit;

    /// <summary>The best edit of a token or two, if any is of use.</summary>
    public (Edit Edit, Draft Result)? Mend(Draft draft)
    {
        (Edit Edit, Draft Result)? best = null;
        int leastCost = int.MaxValue;
        foreach (var edit in SmallEdits(draft).TakeWhile(_ => !IsSpent))
        {
            var result = Try(draft, edit);
            int cost = Cost(edit, result);
            if (Helps(draft, edit, result) && cost < leastCost)
            {
                (best, leastCost) = ((edit, result), cost);
                if (result.Unread == 0 || draft.Unread - result.Unread >= AmpleGain)
                {
                    break;
                }
            }
        }

        return best;
    }

    /// <summary>Skips to the first place from which reading can go on, if need be the end.</summary>
    public (Edit Edit, Draft Result)? Skip(Draft draft)
    {
        var (tokens, at) = (draft.Tokens, draft.Stop);
        TokenKind[][] endings = [[], .. Endings(draft, at)];
        for (int next = at + 1; next < tokens.Length && !IsSpent; next++)
        {
            bool mayResume = tokens[next] is { StartsLine: true } or { IsCloser: true }
                or { Kind: TokenKind.Comma or TokenKind.In or TokenKind.Then or TokenKind.Else or TokenKind.End };
            for (int i = 0; mayResume && i < endings.Length; i++)
            {
                var edit = new Edit(at, next - at, endings[i]);
                if (Try(draft, edit) is var result && Helps(draft, edit, result))
                {
                    return (edit, result);
                }
            }
        }

        return null;
    }

    /// <summary>Reads up to a token that fits nowhere, to learn what could stand in its place.</summary>
    public Draft Probe(Draft draft, int at, params TokenKind[] missing) =>
        Try(draft, new Edit(at, 0, [.. missing, TokenKind.Error]));

    private static bool Helps(Draft draft, Edit edit, Draft result) => result.Unread < draft.Unread
        && Cost(edit, result) <= Math.Max(1, Math.Min(draft.Unread, Resumed(draft, edit)) - LeastGain);

    private static int Cost(Edit edit, Draft result) =>
        result.Unread + (result.Unread > 0 && edit.Missing is [var kind] && Opens(kind) ? LeastGain : 0);

    /// <summary>A construct that is opened takes in a token or two of almost anything, which proves nothing.</summary>
    private static bool Opens(TokenKind kind) => kind is TokenKind.If or TokenKind.Let or TokenKind.Question
        or TokenKind.OpenParen or TokenKind.OpenBracket or TokenKind.OpenBrace;

    /// <summary>How many tokens come after an edit.</summary>
    private static int Resumed(Draft draft, Edit edit) => draft.Tokens.Length - edit.At - edit.Skipped;

    /// <summary>Of the tokens that the grammar names, the last is the one that ends a construct.</summary>
    private static TokenKind? Wanted(Draft probe) => probe.Expectations.LastOrDefault() switch
    {
        _ when probe.HasLeftOver => null,
        { } text when Array.FindIndex(Makeable, each => text.Contains(each.Spelling, StringComparison.Ordinal))
            is >= 0 and var index => Makeable[index].Kind,
        _ => TokenKind.Name,
    };

    /// <summary>The likeliest come first, and win a tie.</summary>
    private IEnumerable<Edit> SmallEdits(Draft draft)
    {
        var (tokens, at) = (draft.Tokens, draft.Stop);
        int earliest = Math.Max(at - LookBack, Math.Min(at, 1));

        // A line that is still being typed runs on into the next: `a = v.` takes the `b` of the `b = 1` below it.
        int line = Array.FindLastIndex(tokens, at, Math.Min(at, LineLookBack), token => token.StartsLine);
        foreach (int place in line >= 0 && line < at ? [line, at] : new[] { at })
        {
            foreach (var ending in Endings(draft, place))
            {
                yield return new Edit(place, 0, ending);
                if (tokens[place].StartsLine)
                {
                    yield return new Edit(place, 0, [.. ending, TokenKind.Comma]);
                }
            }
        }

        for (int place = at; place >= earliest; place--)
        {
            foreach (var (kind, _) in Makeable)
            {
                yield return new Edit(place, 0, kind);
            }
        }

        for (int place = Math.Min(at, tokens.Length - 2); place >= Math.Max(at - 1, earliest); place--)
        {
            yield return new Edit(place, 1);
            foreach (var (kind, _) in Makeable)
            {
                yield return new Edit(place, 1, kind);
            }
        }

        // The grammar refuses a name for what follows it, as the `a` of `a += 1`.
        if (at + 2 < tokens.Length && tokens[at].IsName)
        {
            yield return new Edit(at + 1, 1);
        }
    }

    /// <summary>Ever longer runs of the tokens that would finish all that is open at an index.</summary>
    private IEnumerable<TokenKind[]> Endings(Draft draft, int at)
    {
        for (TokenKind[] missing = []; missing.Length < MaxMissing && !IsSpent;)
        {
            var probe = Probe(draft, at, missing);
            if (probe.Stop != at + missing.Length || Wanted(probe) is not { } kind)
            {
                break;
            }

            missing = [.. missing, kind];
            yield return missing;
        }
    }

    private Draft Try(Draft draft, Edit edit)
    {
        state.TokensReadAgain += draft.Tokens.Length;
        return draft.With(edit);
    }
}
