using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// Breaks the lines that are too long, and works out how far each line is indented. It only ever adds breaks, and
/// stops when no rule and no line calls for another. So text that it has laid out comes back as it is.
/// </summary>
internal sealed class LineBreaker(Layout layout)
{
    public const int IndentWidth = 4;

    private const int Width = 120;

    /// <summary>Further in, more lines would only march off the page.</summary>
    private const int DeepestBreak = 80;

    private readonly Gap[] gaps = layout.Gaps;
    private readonly int[] indents = new int[layout.Gaps.Length];

    /// <summary>Gives, for each token, how far its line is indented.</summary>
    public int[] Run()
    {
        do
        {
            layout.Settle();
        }
        while (BreakLongLines());
        return indents;
    }

    /// <summary>
    /// Makes one break in each long line, since the rules may then shorten the rest of it. No rule follows from going
    /// on with a list, so that is filled in one pass.
    /// </summary>
    private bool BreakLongLines()
    {
        bool hasChanged = false;
        Gap? made = null;
        for (int first = 0; first < gaps.Length;)
        {
            var gap = gaps[first];
            int levels = gap.Levels + (gap.DeepenedBy is { IsBroken: true } ? 1 : 0);
            int indent = (gap.Anchor < 0 ? 0 : indents[gap.Anchor]) + (levels * IndentWidth);
            if ((gap != made || gap.Fills) && BestBreak(first, indent) is { } best)
            {
                made = gap != made || best.Fills ? best : NextItem(first, gap.Rank) ?? best;
                made.IsBroken = hasChanged = true;
            }

            do
            {
                indents[first++] = indent;
            }
            while (first < gaps.Length && !gaps[first].IsBroken);
        }

        return hasChanged;
    }

    /// <summary>
    /// For a line that is too long, the last gap of least rank that leaves it short enough, or else the first beyond.
    /// </summary>
    private Gap? BestBreak(int first, int indent)
    {
        Gap? best = null;
        int column = indent + WidthOf(first);
        for (int i = first + 1; i < gaps.Length && !gaps[i].IsBroken && (column <= Width || best is null); i++)
        {
            // A break just after `f(` would leave the arguments about where they are.
            bool isIdle = layout.Tokens[i - 1].Kind == TokenKind.OpenParen && column - indent <= 2 * IndentWidth;
            best = !isIdle && gaps[i].Rank <= (best?.Rank ?? Gap.Never - 1) ? gaps[i] : best;
            column += (gaps[i].IsSpaced ? 1 : 0) + WidthOf(i);
            foreach (var comment in gaps[i].Comments)
            {
                column += comment.Span.Text.Length + 1;
            }
        }

        return column > Width && indent <= DeepestBreak ? best : null;
    }

    /// <summary>An item that is too long for a line gets one to itself, and is broken in the next pass.</summary>
    private Gap? NextItem(int first, int rank) => new ArraySegment<Gap>(gaps)[(first + 1)..]
        .TakeWhile(gap => !gap.IsBroken)
        .FirstOrDefault(gap => gap.Fills && gap.Rank <= rank);

    /// <summary>Of a string that spans lines, only the first counts.</summary>
    private int WidthOf(int token)
    {
        int width = 0;
        foreach (var rune in layout.Tokens[token].Text.EnumerateRunes())
        {
            if (rune.Value is '\n' or '\r')
            {
                break;
            }

            width += SourceExcerpt.Width(rune);
        }

        return width;
    }
}
