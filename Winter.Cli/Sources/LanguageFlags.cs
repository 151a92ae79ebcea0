using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>
/// What the command line says about the language. Null leaves the choice to the file, or to the default.
/// </summary>
internal sealed record LanguageFlags(bool? RealIsDouble, bool? LiteralsAreDouble, bool Strict)
{
    private static readonly WinterOptions Defaults = new() { ImportResolver = WinterSource.ResolveFile };

    public WinterOptions Options => Over(Defaults);

    /// <summary>The flags, on top of the <c># options:</c> lines of a source.</summary>
    public WinterOptions OptionsFor(WinterSource source)
    {
        try
        {
            return Over(Defaults.For(source));
        }
        catch (WinterCompileException)
        {
            // Outside a test, a comment that merely starts with "options:" is still a comment.
            return Options;
        }
    }

    /// <summary>Compiles a source, and shows its warnings.</summary>
    public WinterProgram Compile(WinterSource source, Terminal terminal)
    {
        var program = WinterProgram.Compile([source], OptionsFor(source));
        terminal.Report(program.Warnings);
        return program;
    }

    private WinterOptions Over(WinterOptions options) => options with
    {
        RealIsDouble = RealIsDouble ?? options.RealIsDouble,
        FloatLiteralsAreDouble = LiteralsAreDouble ?? options.FloatLiteralsAreDouble,
        Strict = Strict || options.Strict,
    };
}
