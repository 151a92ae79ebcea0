using System.Text;

namespace Winter.Syntax;

/// <summary>Writes out tokens and comments, once the gaps between them are decided.</summary>
internal sealed class Printer(Layout layout, int[] indents)
{
    private readonly int[] breaks = layout.CountBreaks();
    private readonly List<Line> lines = [];

    public string Print(string lineEnding)
    {
        foreach (var (index, gap) in layout.Gaps.Index())
        {
            if (gap.IsBroken)
            {
                Break(index, gap);
            }
            else
            {
                Space(layout.Tokens[index], gap);
            }

            lines[^1].Code.Append(layout.Tokens[index].Text);
        }

        AlignRemarks();
        return string.Join(lineEnding, lines.Select(line => line.Code.Append(line.Remark)));
    }

    private static string TextOf(Comment comment) => comment.Span.Text.TrimEnd().ToString();

    private void Space(Token token, Gap gap)
    {
        bool endsItem = token.Kind is TokenKind.Comma or TokenKind.CloseParen or TokenKind.CloseBracket;
        bool isSpaced = gap.IsSpaced;
        foreach (var comment in gap.Comments)
        {
            var code = lines[^1].Code;
            code.Append(code[^1] is '(' or '[' ? "" : " ").Append(TextOf(comment));
            isSpaced = !endsItem;
        }

        lines[^1].Code.Append(isSpaced ? " " : "");
    }

    private void Break(int index, Gap gap)
    {
        int indent = indents[index];
        bool hasOwnLine = false;
        foreach (var comment in gap.Comments)
        {
            if (comment.LineBreaks > 0 || lines.Count == 0)
            {
                bool isBlank = comment.LineBreaks > 1 && (hasOwnLine || gap.KeepsBlankLine || gap.EndsBlock);
                Start(indent + (gap.EndsBlock ? LineBreaker.IndentWidth : 0), isBlank).Append(TextOf(comment));
                hasOwnLine = true;
            }
            else if (hasOwnLine)
            {
                lines[^1].Code.Append(' ').Append(TextOf(comment));
            }
            else
            {
                lines[^1].Remark += $"{(lines[^1].Remark is null ? "  " : " ")}{TextOf(comment)}";
            }
        }

        if (layout.Tokens[index].Kind == TokenKind.End)
        {
            Start(0, afterBlank: false);
        }
        else if (hasOwnLine && gap.LineBreaks == 0)
        {
            lines[^1].Code.Append(' ');
        }
        else
        {
            bool keepsBlank = gap.LineBreaks > 1 && !gap.EndsBlock && (hasOwnLine || gap.KeepsBlankLine);
            Start(indent, keepsBlank || (!hasOwnLine && (gap.EndsImports || PartsLongDefinitions(gap))));
        }
    }

    /// <summary>The gap between the two is itself one break.</summary>
    private bool PartsLongDefinitions(Gap gap) =>
        gap.Neighbours is var (first, last) && breaks[last + 1] - breaks[first + 1] > 1;

    private StringBuilder Start(int indent, bool afterBlank)
    {
        if (afterBlank && lines.Count > 0)
        {
            lines.Add(new Line());
        }

        lines.Add(new Line());
        return lines[^1].Code.Append(' ', indent);
    }

    /// <summary>The comments at the ends of neighbouring lines start in one column.</summary>
    private void AlignRemarks()
    {
        for (int first = 0, end; first < lines.Count; first = end + 1)
        {
            end = lines.FindIndex(first, line => line.Remark is null);
            var run = lines[first..end];
            int column = run.Select(line => line.Code.Length).DefaultIfEmpty().Max();
            run.ForEach(line => line.Code.Append(' ', column - line.Code.Length));
        }
    }

    private sealed class Line
    {
        public StringBuilder Code { get; } = new();

        /// <summary>The comments that end the line, with the space before them.</summary>
        public string? Remark { get; set; }
    }
}
