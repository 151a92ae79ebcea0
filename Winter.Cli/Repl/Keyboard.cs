using Winter.Cli.Output;

namespace Winter.Cli.Repl;

/// <summary>Joins a <see cref="LineEditor"/> to the console.</summary>
internal sealed class Keyboard(TextWriter screen, Func<IEnumerable<string>> names)
{
    /// <summary>For a terminal that does not know its size.</summary>
    private const int UsualColumns = 80;

    private readonly LineEditor editor = new(
        () => Console.ReadKey(intercept: true),
        screen,
        () => Console.WindowWidth is > 0 and var columns ? columns : UsualColumns,
        new History(UserFolder.PathOf("history")),
        names);

    /// <summary>Ctrl+C is a key while a line is typed, and a signal while it is evaluated.</summary>
    public string? ReadLine(string prompt)
    {
        Console.TreatControlCAsInput = true;
        try
        {
            return editor.ReadLine(prompt);
        }
        finally
        {
            Console.TreatControlCAsInput = false;
        }
    }
}
