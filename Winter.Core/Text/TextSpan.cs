namespace Winter.Text;

/// <summary>A range of a source. The default value stands for code that the compiler made up.</summary>
internal readonly record struct TextSpan(SourceText? Source, int Start, int End)
{
    /// <summary>The span from the start of this one to the end of <paramref name="last"/>.</summary>
    public TextSpan Through(TextSpan last) => this with { End = last.End };

    public SourceLocation ToLocation()
    {
        if (Source is null)
        {
            return new SourceLocation("<generated>", 1, 1, 1, 1, "");
        }

        var (line, column) = Source.PositionOf(Start);
        var (endLine, endColumn) = Source.PositionOf(End);
        return new SourceLocation(Source.Name, line, column, endLine, endColumn, Source.LineText(line));
    }
}
