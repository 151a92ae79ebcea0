namespace Winter.Binding;

/// <summary>Finds the name that a misspelled one was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The distance takes time that grows with the square of the length, and real names are shorter.</summary>
    private const int MaxLength = 64;

    /// <summary>
    /// The nearest name within one slip for every three letters. Case and namespaces count for nothing.
    /// </summary>
    public static string? Nearest(string name, IEnumerable<string> names)
    {
        string wanted = Plain(name);
        int best = (wanted.Length / 3) + 1;
        string? nearest = null;
        foreach (string other in wanted.Length > MaxLength ? [] : names)
        {
            string plain = Plain(other);
            if (other != name && Math.Abs(plain.Length - wanted.Length) < best
                && Distance(wanted, plain) is var distance
                && distance < best)
            {
                (best, nearest) = (distance, other);
            }
        }

        return nearest;
    }

    private static string Plain(string name) => name[(name.LastIndexOf(':') + 1)..].ToUpperInvariant();

    /// <summary>
    /// The fewest insertions, deletions, replacements and swaps of neighbours that turn one into the other.
    /// </summary>
    private static int Distance(string a, string b)
    {
        var table = new int[a.Length + 1][];
        for (int i = 0; i <= a.Length; i++)
        {
            table[i] = new int[b.Length + 1];
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    table[i][j] = i + j;
                    continue;
                }

                int replace = table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                int swap = swapped ? table[i - 2][j - 2] + 1 : replace;
                table[i][j] = Math.Min(Math.Min(replace, swap), Math.Min(table[i - 1][j], table[i][j - 1]) + 1);
            }
        }

        return table[a.Length][b.Length];
    }
}
