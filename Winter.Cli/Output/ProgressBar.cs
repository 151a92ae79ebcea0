using Spectre.Console;

namespace Winter.Cli.Output;

internal static class ProgressBar
{
    /// <summary>Runs work that reports the fraction that it has done. Only a terminal is shown that.</summary>
    public static void While(Terminal terminal, string label, Action<Action<double>> work)
    {
        if (terminal.ShowsProgress)
        {
            Show(terminal, label, work);
        }
        else
        {
            work(_ => { });
        }
    }

    // A method of its own, so that Spectre is loaded only when it is called.
    private static void Show(Terminal terminal, string label, Action<Action<double>> work)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = terminal.ErrorColours.IsOn ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
        });
        console.Progress().AutoClear(true).Start(context =>
        {
            var task = context.AddTask(Markup.Escape(label), maxValue: 1);
            work(fraction => task.Value = fraction);
        });
    }
}
