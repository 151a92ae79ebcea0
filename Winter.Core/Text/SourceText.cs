namespace Winter.Text;

/// <summary>
/// A named piece of source, which maps offsets to lines and columns. Generated source may be one enormous line with
/// many diagnostics, so no look-up takes time in the length of a line.
/// </summary>
internal sealed class SourceText(string name, string text)
{
    public string Name { get; } = name;

    public string Text { get; } = text;

    /// <summary>Whether it is one of the compiler's own files.</summary>
    public bool IsLibrary { get; init; }

    /// <summary>Whether it is a formula, in which <c>^</c> is a power and <c>/</c> keeps the fraction.</summary>
    public bool IsFormula { get; init; }

    private int[] LineStarts => field ??= [0, .. FindAll('\n', '\r', EndsLine).Select(end => end + 1)];

    /// <summary>The offsets of the second halves of surrogate pairs, which take no column.</summary>
    private int[] PairEnds =>
        field ??= [.. FindAll('\uDC00', '\uDFFF', i => i > 0 && char.IsHighSurrogate(Text[i - 1]))];

    private string?[] Lines => field ??= new string?[LineStarts.Length];

    /// <summary>Reads the bytes of a file, in any encoding that <see cref="SourceDecoder"/> knows.</summary>
    public static SourceText FromBytes(string name, ReadOnlySpan<byte> bytes) => new(name, SourceDecoder.Decode(bytes));

    /// <summary>The one-based line and column of an offset. Columns count code points.</summary>
    public (int Line, int Column) PositionOf(int offset)
    {
        int line = CountBelow(LineStarts, offset + 1);
        int start = LineStarts[line - 1];
        return (line, offset - start + 1 - (CountBelow(PairEnds, offset) - CountBelow(PairEnds, start)));
    }

    /// <summary>The text of a one-based line, without its line break.</summary>
    public string LineText(int line) => Lines[line - 1] ??= Text[LineStarts[line - 1]..EndOfLine(LineStarts[line - 1])];

    /// <summary>The offset of the first line break from an offset on, or else of the end of the text.</summary>
    public int EndOfLine(int offset) =>
        Text.AsSpan(offset).IndexOfAny('\n', '\r') is >= 0 and var distance ? offset + distance : Text.Length;

    private bool EndsLine(int offset) =>
        Text[offset] == '\n' || (Text[offset] == '\r' && !Text.AsSpan(offset).StartsWith("\r\n"));

    /// <summary>The offsets of the characters in a range that pass a test.</summary>
    private IEnumerable<int> FindAll(char low, char high, Func<int, bool> isWanted)
    {
        for (int i = 0; Text.AsSpan(i).IndexOfAnyInRange(low, high) is >= 0 and var distance; i++)
        {
            i += distance;
            if (isWanted(i))
            {
                yield return i;
            }
        }
    }

    private static int CountBelow(int[] offsets, int limit)
    {
        int found = Array.BinarySearch(offsets, limit);
        return found >= 0 ? found : ~found;
    }
}
