namespace Winter.Text;

/// <summary>A named piece of source, which maps offsets to lines and columns.</summary>
internal sealed class SourceText(string name, string text)
{
    private int[]? lineStarts;

    public string Name { get; } = name;

    public string Text { get; } = text;

    private int[] LineStarts => lineStarts ??= FindLineStarts(Text);

    /// <summary>Reads the bytes of a file, in any encoding that <see cref="SourceDecoder"/> knows.</summary>
    public static SourceText FromBytes(string name, ReadOnlySpan<byte> bytes) => new(name, SourceDecoder.Decode(bytes));

    /// <summary>The one-based line and column of an offset. Columns count code points.</summary>
    public (int Line, int Column) PositionOf(int offset)
    {
        int found = Array.BinarySearch(LineStarts, offset);
        int line = found >= 0 ? found : ~found - 1;
        int column = 1;
        foreach (var _ in Text.AsSpan(LineStarts[line]..offset).EnumerateRunes())
        {
            column++;
        }

        return (line + 1, column);
    }

    /// <summary>The text of a one-based line, without its line break.</summary>
    public string LineText(int line)
    {
        int end = line < LineStarts.Length ? LineStarts[line] : Text.Length;
        return Text.AsSpan(LineStarts[line - 1]..end).TrimEnd("\r\n").ToString();
    }

    private static int[] FindLineStarts(string text)
    {
        List<int> starts = [0];
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && !text.AsSpan(i).StartsWith("\r\n")))
            {
                starts.Add(i + 1);
            }
        }

        return [.. starts];
    }
}
