using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class EvalCommand : ToolCommand
{
    private readonly Argument<string[]> words;

    public EvalCommand()
        : base(
            "eval",
            "Print the value of one expression.",
            "winter eval \"sqrt(2.0) / 2\"",
            "winter eval \"0.1 + 0.2\" --literals float")
    {
        words = Takes<string[]>(
            "EXPR", "The expression. Several words are joined with spaces", ArgumentArity.OneOrMore);
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var reply = new WinterSession(flags.Options).Evaluate(string.Join(' ', line.GetRequiredValue(words)));
        terminal.Report(reply.Warnings);
        terminal.Out.WriteLine(reply.Session.Program.Format(reply.Value));
        return ExitCode.Done;
    }
}
