using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>The comments of one source, which the tree leaves out.</summary>
/// <param name="Spans">Each comment with its marks, in the order of the source.</param>
internal sealed record Comments(ImmutableArray<TextSpan> Spans)
{
    private static readonly Comparer<TextSpan> ByStart = Comparer<TextSpan>.Create((a, b) => a.Start - b.Start);

    /// <summary>Whether text that is typed at an offset would be part of a comment.</summary>
    public bool Contain(int offset) => IndexBefore(offset) is >= 0 and var index
        && (offset < Spans[index].End || (offset == Spans[index].End && !IsBlock(Spans[index])));

    /// <summary>
    /// The text of the comments that stand on lines of their own directly above a definition, a field, a case or a
    /// binding, without their marks and without test lines. Null if there is none.
    /// </summary>
    public string? Above(TextSpan span)
    {
        List<string> lines = [];
        int start = span.Start;
        for (int i = IndexBefore(start); i >= 0 && IsDirectlyAbove(Spans[i], start); start = Spans[i--].Start)
        {
            lines.InsertRange(0, LinesOf(Spans[i]).Where(line => !line.StartsWith("test:", StringComparison.Ordinal)));
        }

        return string.Join('\n', lines).Trim() is { Length: > 0 } text ? text : null;
    }

    public static bool IsBlock(TextSpan comment) => comment.Text.StartsWith("/*");

    private static bool IsDirectlyAbove(TextSpan comment, int start)
    {
        var source = comment.Source!;
        return source.Text.AsSpan(comment.End..start).IsWhiteSpace()
            && source.Text.AsSpan(0, comment.Start).TrimEnd(" \t\uFEFF") is [] or [.., '\n' or '\r']
            && source.PositionOf(start).Line - source.PositionOf(comment.End).Line <= 1;
    }

    private static IEnumerable<string> LinesOf(TextSpan comment) => IsBlock(comment)
        ? comment.Text[2..^2].ToString().ReplaceLineEndings("\n").Split('\n').Select(line => Bare(line.Trim(), '*'))
        : [Bare(comment.Text, comment.Text[0])];

    private static string Bare(ReadOnlySpan<char> line, char mark)
    {
        line = line.TrimStart(mark).TrimEnd();
        return (line is [' ', .. var rest] ? rest : line).ToString();
    }

    /// <summary>The index of the last comment that starts before an offset, or -1.</summary>
    private int IndexBefore(int offset)
    {
        int found = Spans.BinarySearch(new TextSpan(null, offset, offset), ByStart);
        return (found < 0 ? ~found : found) - 1;
    }
}
