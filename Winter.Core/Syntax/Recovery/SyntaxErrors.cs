using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Words the failure of a draft, and chooses its place.</summary>
internal static class SyntaxErrors
{
    /// <summary>Gives the habit from another language that explains the failure, if one does.</summary>
    public static Habit? Report(ParseState state, Draft draft)
    {
        if (draft.Unread == 0)
        {
            return null;
        }

        var (before, found) = (draft.Tokens[..draft.Stop], draft.Found);
        var habit = Advice.For(before, found);
        if (found.Kind == TokenKind.Error && (habit is null || !draft.Expectations.Any()))
        {
            state.Error(found.Report, found.Span);
            return null;
        }

        // What is missing belongs at the end of this definition, which may be many lines above the next.
        bool ranOut = found.Kind == TokenKind.End && before.Length > 0 && (found.StartsLine || found.Text.IsEmpty);
        var span = ranOut ? before[^1].Span.After() : SpanOf(found);
        state.Error(bag => bag.ExpectedSyntax(span, draft.Expectations, Describe(found), Notes(before, habit)), span);
        return habit;
    }

    /// <summary>Reports that something is missing at the end of the line before a token.</summary>
    public static void ReportUnfinishedLine(ParseState state, Draft draft, int next, IEnumerable<string> expectations)
    {
        var before = draft.Tokens[..next];
        var span = before[^1].Span.After();
        state.Error(bag => bag.ExpectedSyntax(span, expectations, "the end of the line", Notes(before, null)), span);
    }

    private static string Describe(Token token) => token switch
    {
        { Kind: TokenKind.End, Text: "" } => "the end of the source",
        { Kind: TokenKind.End, Text: not "}" } => "the next definition",
        { Kind: TokenKind.String } => "a string",
        _ => Quoting.Code(SpanOf(token).Text),
    };

    /// <summary>To a reader, <c>&gt;=</c> and <c>&gt;&gt;</c> are one token each.</summary>
    private static TextSpan SpanOf(Token token) =>
        token.Kind == TokenKind.Greater && (token.Touches(TokenKind.Greater) || token.Touches(TokenKind.Assign))
            ? token.Span.Through(token.Next.Span)
            : token.Span;

    private static List<DiagnosticNote> Notes(Token[] before, Habit? habit)
    {
        List<DiagnosticNote> notes = [];
        if (Array.FindLast(before, token => token is { IsOpener: true, IsMissing: false, Closer: null }) is { } opener)
        {
            notes.Add(SyntaxDiagnostics.BracketNeverClosed(opener.Span));
        }

        if (habit is not null)
        {
            notes.Add(new DiagnosticNote(habit.WinterWay));
        }

        return notes;
    }
}
