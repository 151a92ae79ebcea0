using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Winter.Cli.Commands;
using Winter.Cli.Output;

namespace Winter.Cli;

/// <summary>The whole command line: from arguments to an exit code.</summary>
internal static class WinterTool
{
    public static ExitCode Run(string[] arguments, Terminal terminal) => terminal.Guard(() =>
    {
        // `@name` and `-abc` are Winter's to read, and not a file of arguments or three options.
        var rules = new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null };
        var root = Root();
        var flags = new SharedFlags(root);
        var line = root.Parse(arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments, rules);
        var command = line.CommandResult.Command;
        if (line.Action is HelpAction || (command is not ToolCommand && line.Errors is []))
        {
            line.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
            WriteExamples(command, terminal.Out, isHelp: line.Action is HelpAction);
            return ExitCode.Done;
        }

        string help = command is ToolCommand ? $"winter {command.Name} --help" : "winter --help";
        return Complaint(line) is { } complaint
            ? throw new UsageException($"{complaint} (see `{help}`)")
            : ((ToolCommand)command).Run(line, flags.Read(line), terminal);
    });

    private static Command Root() => new("winter", "Run, check, test and draw programs in the Winter language.")
    {
        new RunCommand(),
        new EvalCommand(),
        new CheckCommand(),
        new TestCommand(),
        new RenderCommand(),
        new EmitCommand(),
        new DevicesCommand(),
        new ReplCommand(),
        new HelpOption(),
        new VersionOption(),
    };

    private static void WriteExamples(Command command, TextWriter output, bool isHelp)
    {
        var examples = (command as ToolCommand)?.Examples
            ?? [.. command.Subcommands.OfType<ToolCommand>().Select(each => each.Examples[0])];
        if (isHelp)
        {
            output.WriteLine(string.Join(Environment.NewLine + "  ", ["Examples:", .. examples]));
        }
    }

    /// <summary>
    /// The parser takes an unknown option for an argument, which suits <c>-1</c> but not a misspelling.
    /// </summary>
    private static string? Complaint(ParseResult line)
    {
        var words = line.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash);
        if (words.FirstOrDefault(IsStrayOption) is { } stray)
        {
            return $"there is no option `{stray.Value}` here";
        }

        return line.CommandResult.Command is not ToolCommand && line.UnmatchedTokens is [var word, ..]
            ? $"there is no command `{word}`"
            : line.Errors is [var first, ..] ? OneLine(first.Message) : null;

        static bool IsStrayOption(Token token) =>
            token is { Type: TokenType.Argument, Value: ['-', '-', >= 'a' and <= 'z', ..] };
    }

    private static string OneLine(string sentence) =>
        char.ToLowerInvariant(sentence[0]) + sentence[1..].ReplaceLineEndings("").Replace('\t', ' ').TrimEnd('.');
}
