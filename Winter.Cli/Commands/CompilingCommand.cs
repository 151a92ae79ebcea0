using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

/// <summary>A command that compiles Winter, and so has the shared flags.</summary>
internal abstract class CompilingCommand : ToolCommand
{
    private readonly Option<string> real;
    private readonly Option<string> literals;
    private readonly Option<bool> strict;

    protected CompilingCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        real = AcceptsOneOf("--real", ["float", "double"], "What the type `real` is [default: double]");
        literals = AcceptsOneOf(
            "--literals", ["float", "double"], "What 1.5 is where nothing else decides [default: double]");
        strict = AcceptsSwitch("--strict", "Refuse recursion, and any index or divisor not proved safe");
    }

    public sealed override ExitCode Run(ParseResult line, Terminal terminal)
    {
        return Run(line, new LanguageFlags(IsDouble(real), IsDouble(literals), line.GetValue(strict)), terminal);

        bool? IsDouble(Option<string> option) => line.GetValue(option) is { } type ? type == "double" : null;
    }

    protected abstract ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal);
}
