using System.CommandLine;
using System.CommandLine.Help;
using Winter.Cli.Commands;
using Winter.Cli.Output;

namespace Winter.Cli;

/// <summary>The whole command line: from arguments to an exit code.</summary>
internal static class WinterTool
{
    public static ExitCode Run(string[] arguments, Terminal terminal)
    {
        try
        {
            return terminal.Guard(() => Dispatch(arguments, terminal));
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            terminal.ReportBroken(problem);
            return ExitCode.WrongUsage;
        }
    }

    private static ExitCode Dispatch(string[] arguments, Terminal terminal)
    {
        // `@name` and `-abc` are Winter's to read, and not a file of arguments or three options.
        var rules = new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null };
        var root = Root();
        var flags = new SharedFlags(root);
        var line = root.Parse(arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments, rules);
        var command = line.CommandResult.Command;
        if (Complaint(line, arguments) is { } complaint)
        {
            string help = command is ToolCommand ? $"winter {command.Name} --help" : "winter --help";
            throw new UsageException($"{complaint} (see `{help}`)");
        }

        if (command is ToolCommand chosen && line.Action is not HelpAction)
        {
            return chosen.Run(line, flags.Read(line), terminal);
        }

        line.Invoke(new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
        });
        if (line.Action is HelpAction)
        {
            WriteExamples(command, terminal.Out);
        }

        return ExitCode.Done;
    }

    private static Command Root() => new("winter", "Run, check, test and draw programs in the Winter language.")
    {
        new RunCommand(),
        new EvalCommand(),
        new CheckCommand(),
        new FormatCommand(),
        new TestCommand(),
        new RenderCommand(),
        new EmitCommand(),
        new DevicesCommand(),
        new ReplCommand(),
        new LspCommand(),

        // The usual aliases include `/h`, which is a path, or the end of a division.
        new HelpOption("--help", "-h", "-?"),
        new VersionOption(),
    };

    private static void WriteExamples(Command command, TextWriter output)
    {
        var examples = (command as ToolCommand)?.Examples
            ?? [.. command.Subcommands.OfType<ToolCommand>().Select(each => each.Examples[0])];
        output.WriteLine(string.Join(Environment.NewLine + "  ", ["Examples:", .. examples]));
    }

    private static string? Complaint(ParseResult line, string[] arguments)
    {
        if (line.CommandResult.Command is not ToolCommand && line.UnmatchedTokens is [var word, ..])
        {
            return $"there is no {(word.StartsWith('-') ? "option" : "command")} `{word}`";
        }

        return line.Action is HelpAction ? null
            : MisreadOption(line, arguments) ?? (line.Errors is [var first, ..] ? OneLine(first.Message) : null);
    }

    /// <summary>
    /// The parser takes an unknown option for an argument, which suits <c>-1</c> but not a misspelling. And it takes
    /// <c>--strict=false</c> for the switch, followed by an argument.
    /// </summary>
    private static string? MisreadOption(ParseResult line, string[] arguments)
    {
        var shared = line.RootCommandResult.Command.Options.Where(option => option.Recursive);
        foreach (string word in arguments.TakeWhile(word => word != "--").Where(IsLongOption))
        {
            string name = word.Split('=', ':')[0];
            var known = line.CommandResult.Command.Options.Concat(shared).FirstOrDefault(each => each.Name == name);
            if (known is null || (word != name && known.Arity.MaximumNumberOfValues == 0))
            {
                return known is null ? $"there is no option `{name}` here" : $"`{name}` takes no value";
            }
        }

        return null;

        static bool IsLongOption(string word) => word is ['-', '-', >= 'a' and <= 'z', ..];
    }

    private static string OneLine(string sentence) =>
        char.ToLowerInvariant(sentence[0]) + sentence[1..].ReplaceLineEndings("").Replace('\t', ' ').TrimEnd('.');
}
