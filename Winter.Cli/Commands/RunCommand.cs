using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class RunCommand : ToolCommand
{
    private readonly Argument<string> file;
    private readonly Argument<string[]> arguments;
    private readonly Option<string> entry;

    public RunCommand()
        : base(
            "run",
            "Call a program's `main`, and print the value as a Winter literal.",
            "winter run gcd.win 48 -36",
            "winter run examples/mandelbrot.win --entry norm \"Complex(3, 4)\"")
    {
        file = Takes<string>("FILE", "The program");
        arguments = Takes<string[]>(
            "ARG", "A Winter expression for each parameter; plain text for a string", ArgumentArity.ZeroOrMore);
        entry = Accepts<string>("--entry", "NAME", "The function to call [default: main]");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var source = SourceFiles.Read(line.GetRequiredValue(file));
        var program = flags.Compile(source, terminal);
        string name = line.GetValue(entry) ?? "main";
        if (program.Functions.Where(function => function.Name == name).ToList() is not [_, ..] overloads)
        {
            throw UnfitProgramException.NoEntry(source.Name, name, program.Functions);
        }

        terminal.Out.WriteLine(program.Format(EntryCall.Run(program, overloads, line.GetValue(arguments) ?? [])));
        return ExitCode.Done;
    }
}
