using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Repl;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class ReplCommand : ToolCommand
{
    private readonly Argument<string[]> files;

    public ReplCommand()
        : base("repl", "Define and evaluate interactively.", "winter repl", "winter repl examples/mandelbrot.win")
    {
        files = Takes<string[]>("FILE", "Files whose definitions to start with", ArgumentArity.ZeroOrMore);
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var sources = SourceFiles.ReadAll(line.GetValue(files) ?? []);
        var loop = new ReplLoop(sources is [var first, ..] ? flags.OptionsFor(first) : flags.Options, terminal);
        sources.ForEach(loop.Load);
        loop.Run(terminal is { IsInteractive: true, CanRedraw: true }
            ? new Keyboard(terminal.Out, () => loop.Names).ReadLine
            : ReadPlainly);
        return ExitCode.Done;

        string? ReadPlainly(string prompt)
        {
            terminal.Out.Write(terminal.IsInteractive ? prompt : "");
            return terminal.In.ReadLine();
        }
    }
}
