using System.CommandLine;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

/// <summary>The flags that every command takes, before its name or after it.</summary>
internal sealed class SharedFlags
{
    private readonly Option<string> real = Precision("--real", "What the type `real` is");
    private readonly Option<string> literals = Precision("--literals", "What 1.5 is where nothing else decides");

    private readonly Option<bool> strict = new("--strict")
    {
        Description = "Refuse recursion, and any index or divisor not proved safe",
        Arity = ArgumentArity.Zero,
        Recursive = true,
    };

    public SharedFlags(Command root)
    {
        root.Add(real);
        root.Add(literals);
        root.Add(strict);
    }

    public LanguageFlags Read(ParseResult line)
    {
        return new LanguageFlags(IsDouble(real), IsDouble(literals), line.GetValue(strict));

        bool? IsDouble(Option<string> option) => line.GetValue(option) is { } type ? type == "double" : null;
    }

    private static Option<string> Precision(string name, string description) => new Option<string>(name)
    {
        Description = $"{description} [default: double]",
        HelpName = "float|double",
        Recursive = true,
    }.AcceptOnlyFromAmong("float", "double");
}
