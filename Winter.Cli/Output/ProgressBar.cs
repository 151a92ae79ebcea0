using Spectre.Console;

namespace Winter.Cli.Output;

internal static class ProgressBar
{
    /// <summary>Runs work on a file, which reports the fraction that it has done. Only a terminal sees that.</summary>
    public static void While(Terminal terminal, string file, Action<Action<double>> work)
    {
        if (terminal.ShowsProgress)
        {
            Show(terminal, file, work);
        }
        else
        {
            work(_ => { });
        }
    }

    // A method of its own, so that Spectre is loaded only when it is called.
    private static void Show(Terminal terminal, string file, Action<Action<double>> work)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = terminal.ErrorColours.IsOn ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Progress().AutoClear(true).Start(context =>
        {
            // Spectre hides the cursor, and a signal would leave it hidden.
            console.Cursor.Show();
            var task = context.AddTask(Markup.Escape(Reporting.Printable(Path.GetFileName(file))), maxValue: 1);
            work(fraction => task.Value = fraction);
        });
    }
}
