using Winter.Cli.Output;

namespace Winter.Cli.Repl;

/// <summary>
/// The lines typed so far, and a place among them. They are kept in a file if there is one that works.
/// </summary>
internal sealed class History
{
    private const int MaxLinesKept = 1000;

    private readonly string? file;

    /// <summary>The last is the line being typed.</summary>
    private readonly List<string> lines = [""];

    private int place;

    public History(string? file)
    {
        this.file = file;
        WithFile(path =>
        {
            string[] saved = File.ReadAllLines(path);
            lines.InsertRange(0, saved.TakeLast(MaxLinesKept));
            if (saved.Length > 2 * MaxLinesKept)
            {
                File.WriteAllLines(path, lines[..^1]);
            }
        });
        place = lines.Count - 1;
    }

    /// <summary>Ends the line being typed. A blank line or a repeat is not worth keeping.</summary>
    public void Add(string line)
    {
        if (!string.IsNullOrWhiteSpace(line) && (lines is not [.., var previous, _] || previous != line))
        {
            lines.Insert(lines.Count - 1, line);
            WithFile(path => File.AppendAllLines(path, [line]));
        }

        place = lines.Count - 1;
    }

    /// <summary>Gives the line one step back or forward. What was being typed is still there on coming back.</summary>
    public string Move(int step, string shown)
    {
        if (place == lines.Count - 1)
        {
            lines[place] = shown;
        }

        place = Math.Clamp(place + step, 0, lines.Count - 1);
        return lines[place];
    }

    private void WithFile(Action<string> use)
    {
        try
        {
            if (file is not null)
            {
                use(file);
            }
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            // The history then lasts as long as the process.
        }
    }
}
