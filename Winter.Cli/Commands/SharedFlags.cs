using System.CommandLine;
using System.Globalization;
using Winter.Cli.Output;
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

    private readonly Option<bool> untrusted = Switch("--untrusted", "Limit time and memory, and import no file");
    private readonly Option<string> timeout = Seconds("--timeout", "The longest that one call or kernel may run");
    private readonly Option<string> compileTimeout = Seconds("--compile-timeout", "The longest that compiling takes");

    public SharedFlags(Command root)
    {
        root.Add(real);
        root.Add(literals);
        root.Add(fma);
        root.Add(strict);
        root.Add(untrusted);
        root.Add(timeout);
        root.Add(compileTimeout);
    }

    public LanguageFlags Read(ParseResult line)
    {
        var limits = line.GetValue(untrusted) ? WinterOptions.Untrusted : LanguageFlags.Trusted;
        return new LanguageFlags(IsDouble(real), IsDouble(literals), line.GetValue(fma), line.GetValue(strict))
        {
            Limits = limits with
            {
                Timeout = TimeOf(line, timeout) ?? limits.Timeout,
                CompileTimeout = TimeOf(line, compileTimeout) ?? limits.CompileTimeout,
            },
        };

        bool? IsDouble(Option<string> option) => line.GetValue(option) is { } type ? type == "double" : null;
    }

    private static TimeSpan? TimeOf(ParseResult line, Option<string> option) => line.GetValue(option) switch
    {
        null => null,
        "inf" => Timeout.InfiniteTimeSpan,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
            && seconds is > 0 and <= int.MaxValue => TimeSpan.FromSeconds(seconds),
        var text => throw new UsageException($"`{option.Name}` needs a number of seconds or `inf`, not `{text}`"),
    };

    private static Option<string> Seconds(string name, string description) =>
        new(name) { Description = description, HelpName = "SECONDS|inf", Recursive = true };

    private static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero, Recursive = true };

    private static Option<string> Precision(string name, string description) => new Option<string>(name)
    {
        Description = $"{description} [default: double]",
        HelpName = "float|double",
        Recursive = true,
    }.AcceptOnlyFromAmong("float", "double");
}
