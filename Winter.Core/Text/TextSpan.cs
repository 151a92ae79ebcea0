namespace Winter.Text;

/// <summary>A range of a source. The default value stands for code that the compiler made up.</summary>
internal readonly record struct TextSpan(SourceText? Source, int Start, int End)
{
    public ReadOnlySpan<char> Text => Source is null ? [] : Source.Text.AsSpan(Start..End);

    /// <summary>The span from the start of this one to the end of <paramref name="last"/>.</summary>
    public TextSpan Through(TextSpan last) => this with { End = last.End };

    /// <summary>The first characters of this span.</summary>
    public TextSpan First(int length) => this with { End = Start + length };

    /// <summary>The empty span just after this one, where something is missing.</summary>
    public TextSpan After() => this with { Start = End };

    public override string ToString() => ToLocation().ToString();

    public SourceLocation ToLocation()
    {
        if (Source is null)
        {
            return new SourceLocation("<generated>", 1, 1, 1, 1, "");
        }

        var (line, column) = Source.PositionOf(Start);
        var (endLine, endColumn) = Source.PositionOf(End);
        return new SourceLocation(Source.Name, line, column, endLine, endColumn, Source.LineText(line))
        {
            Start = Start,
            End = End,
        };
    }
}
