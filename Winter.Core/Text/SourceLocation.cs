using Winter.Text;

namespace Winter;

/// <summary>A range of Winter source. Lines and columns start at 1, and columns count code points.</summary>
public sealed class SourceLocation
{
    internal SourceLocation(string file, int line, int column, int endLine, int endColumn, string lineText)
    {
        File = file;
        Line = line;
        Column = column;
        EndLine = endLine;
        EndColumn = endColumn;
        LineText = lineText;
    }

    /// <summary>The name of the source: a path, or the name that the host gave it.</summary>
    public string File { get; }

    /// <summary>The line on which the range starts.</summary>
    public int Line { get; }

    /// <summary>The column at which the range starts.</summary>
    public int Column { get; }

    /// <summary>The line on which the range ends.</summary>
    public int EndLine { get; }

    /// <summary>The column just past the end of the range.</summary>
    public int EndColumn { get; }

    /// <summary>The offset in the source's text at which the range starts, in UTF-16 code units.</summary>
    public int Start { get; internal init; }

    /// <summary>The offset just past the end of the range.</summary>
    public int End { get; internal init; }

    /// <summary>The text of the line on which the range starts.</summary>
    public string LineText { get; }

    /// <summary>Gives two lines: the numbered source line, and carets under this range.</summary>
    public string RenderExcerpt() => SourceExcerpt.Draw(this);

    /// <summary>Gives <c>file:line:column</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{File}:{Line}:{Column}");
}
