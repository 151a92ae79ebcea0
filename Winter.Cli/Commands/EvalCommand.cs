using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class EvalCommand : ToolCommand
{
    private readonly Argument<string[]> words;
    private readonly Option<string[]> imports;

    public EvalCommand()
        : base(
            "eval",
            "Print the value of one expression.",
            "winter eval \"sqrt(2.0) / 2\"",
            "winter eval \"0.1 + 0.2\" --literals float",
            "winter eval \"smoothstep(0.0, 4.0, 1.0)\" --import std/interpolation")
    {
        words = Takes<string[]>(
            "EXPR", "The expression. Several words are joined with spaces", ArgumentArity.OneOrMore);
        imports = Accepts<string[]>(
            "--import", "PATH", "A file or a standard module whose definitions it may use; may be repeated");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var session = new WinterSession(flags.Options);
        if (line.GetValue(imports) is [_, ..] paths)
        {
            var directives = paths.Select(path => $"import {session.Program.Format(path)}\n");
            var loaded = session.Load(new WinterSource("<imports>", string.Concat(directives)));
            terminal.Report(loaded.Warnings);
            session = loaded.Session;
        }

        var reply = session.Evaluate(string.Join(' ', line.GetRequiredValue(words)));
        terminal.Report(reply.Warnings);
        terminal.Out.WriteLine(reply.Session.Program.Format(reply.Value));
        return ExitCode.Done;
    }
}
