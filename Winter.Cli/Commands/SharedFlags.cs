using System.CommandLine;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

/// <summary>The flags that every command takes, before its name or after it.</summary>
internal sealed class SharedFlags
{
    private readonly Option<string> real = Precision("--real", "What the type `real` is");
    private readonly Option<string> literals = Precision("--literals", "What 1.5 is where nothing else decides");
    private readonly Option<bool> fma = Switch("--fma", "Round a * b + c once: faster, with other last bits");

    private readonly Option<bool> strict =
        Switch("--strict", "Refuse recursion, and any index or divisor not proved safe");

    public SharedFlags(Command root)
    {
        root.Add(real);
        root.Add(literals);
        root.Add(fma);
        root.Add(strict);
    }

    public LanguageFlags Read(ParseResult line)
    {
        return new LanguageFlags(IsDouble(real), IsDouble(literals), line.GetValue(fma), line.GetValue(strict));

        bool? IsDouble(Option<string> option) => line.GetValue(option) is { } type ? type == "double" : null;
    }

    private static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero, Recursive = true };

    private static Option<string> Precision(string name, string description) => new Option<string>(name)
    {
        Description = $"{description} [default: double]",
        HelpName = "float|double",
        Recursive = true,
    }.AcceptOnlyFromAmong("float", "double");
}
