using System.Globalization;
using System.Text;

namespace Winter.Text;

/// <summary>
/// Unicode's normalization form C, for names. .NET's own does nothing in a process with invariant globalization, and
/// whether two names are one must not depend on the host.
/// </summary>
internal static class Normalization
{
    /// <summary>Nothing below this is a mark, or changes by itself.</summary>
    private const char FirstMark = '\u0300';

    private static readonly Lazy<Tables> Data = new(() => new Tables());

    public static string Composed(ReadOnlySpan<char> name)
    {
        if (Ascii.IsValid(name) || !name.ContainsAnyInRange(FirstMark, char.MaxValue))
        {
            return name.ToString();
        }

        List<int> parts = [];
        foreach (var rune in name.EnumerateRunes())
        {
            Decompose(rune.Value, parts);
        }

        return string.Concat(Compose(InCanonicalOrder(parts)).Select(point => new Rune(point)));
    }

    private static int ClassOf(int point) => Data.Value.Classes.GetValueOrDefault(point);

    private static void Decompose(int point, List<int> parts)
    {
        if (Data.Value.Parts.TryGetValue(point, out int[]? inner))
        {
            Array.ForEach(inner, part => Decompose(part, parts));
        }
        else
        {
            parts.Add(point);
        }
    }

    /// <summary>Sorts the marks after each letter by their class.</summary>
    private static IEnumerable<int> InCanonicalOrder(List<int> points)
    {
        int letters = 0;
        var keys = points.ConvertAll(point => (ClassOf(point) == 0 ? ++letters : letters, ClassOf(point)));
        return points.Index().OrderBy(each => keys[each.Index]).Select(each => each.Item);
    }

    private static List<int> Compose(IEnumerable<int> points)
    {
        List<int> composed = [];
        int letter = -1;
        foreach (int point in points)
        {
            bool reachesLetter =
                letter >= 0 && (letter == composed.Count - 1 || ClassOf(composed[^1]) < ClassOf(point));
            if (reachesLetter && Composite(composed[letter], point) is { } both)
            {
                composed[letter] = both;
            }
            else
            {
                letter = ClassOf(point) == 0 ? composed.Count : letter;
                composed.Add(point);
            }
        }

        return composed;
    }

    /// <summary>Korean syllables are numbered by consonant, then by 21 vowels, then by 28 endings.</summary>
    private static int? Composite(int first, int second) => (first, second) switch
    {
        ( >= 0x1100 and <= 0x1112, >= 0x1161 and <= 0x1175) =>
            0xAC00 + ((((first - 0x1100) * 21) + (second - 0x1161)) * 28),
        ( >= 0xAC00 and <= 0xD7A3, >= 0x11A8 and <= 0x11C2) when (first - 0xAC00) % 28 == 0 =>
            first + (second - 0x11A7),
        _ => Data.Value.Composites.TryGetValue((first, second), out int both) ? both : null,
    };

    private sealed class Tables
    {
        public Tables()
        {
            using var reader =
                new StreamReader(typeof(Tables).Assembly.GetManifestResourceStream("Normalization.txt")!);
            while (reader.ReadLine() is [var kind, ' ', .. var rest])
            {
                int[] numbers = kind == '#' ? [] : Array.ConvertAll(rest.Split(' '), Hexadecimal);
                if (kind == 'c')
                {
                    Classes[numbers[0]] = numbers[1];
                }
                else if (kind != '#')
                {
                    Parts[numbers[0]] = numbers[1..];
                }

                if (kind == '=')
                {
                    Composites[(numbers[1], numbers[2])] = numbers[0];
                }
            }
        }

        public Dictionary<int, int> Classes { get; } = [];

        public Dictionary<int, int[]> Parts { get; } = [];

        public Dictionary<(int First, int Second), int> Composites { get; } = [];

        private static int Hexadecimal(string text) =>
            int.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }
}
