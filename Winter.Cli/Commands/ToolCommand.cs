using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

/// <summary>One of the commands of <c>winter</c>.</summary>
internal abstract class ToolCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    /// <summary>Whole command lines for <c>--help</c>, the plainest first.</summary>
    public string[] Examples => examples;

    public abstract ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal);

    protected Argument<T> Takes<T>(string name, string description, ArgumentArity? arity = null)
    {
        var argument = new Argument<T>(name) { Description = description, Arity = arity ?? ArgumentArity.ExactlyOne };
        Add(argument);
        return argument;
    }

    protected Option<T> Accepts<T>(string name, string? value, string description, params string[] aliases)
    {
        var option = new Option<T>(name, aliases) { HelpName = value, Description = description };
        Add(option);
        return option;
    }

    /// <summary>An option that takes no value, so that it never swallows an argument such as <c>true</c>.</summary>
    protected Option<bool> AcceptsSwitch(string name, string description)
    {
        var option = Accepts<bool>(name, null, description);
        option.Arity = ArgumentArity.Zero;
        return option;
    }

    protected Option<string> AcceptsOneOf(string name, string[] values, string description) =>
        Accepts<string>(name, string.Join('|', values), description).AcceptOnlyFromAmong(values);
}
