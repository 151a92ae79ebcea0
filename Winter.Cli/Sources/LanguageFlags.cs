using System.Text.RegularExpressions;
using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>
/// What the command line says about the language. Null leaves the choice to the file, or to the default.
/// </summary>
internal sealed partial record LanguageFlags(bool? RealIsDouble, bool? LiteralsAreDouble, bool Fma, bool Strict)
{
    /// <summary>The limits, and what may be imported.</summary>
    public WinterOptions Limits { get; init; } = Trusted;

    public static WinterOptions Trusted { get; } = new() { ImportResolver = WinterSource.ResolveFile };

    public WinterOptions Options => Over(Limits);

    /// <summary>The flags, on top of the <c># options:</c> lines of a source.</summary>
    /// <exception cref="WinterCompileException">Such a line has a flag that is not understood.</exception>
    public WinterOptions OptionsFor(WinterSource source) =>
        source.Text.Contains("options:", StringComparison.Ordinal) && LineOfFlags().IsMatch(source.Text)
            ? Over(Limits.For(source))
            : Options;

    /// <summary>Compiles a source, and shows its warnings.</summary>
    public WinterProgram Compile(WinterSource source, Terminal terminal)
    {
        var program = WinterProgram.Compile([source], OptionsFor(source));
        terminal.Report(program.Warnings);
        return program;
    }

    /// <summary>Outside a test, a comment that starts with "options:" and no flag is only a comment.</summary>
    [GeneratedRegex(@"#[^\S\r\n]*options:[^\S\r\n]*--")]
    private static partial Regex LineOfFlags();

    private WinterOptions Over(WinterOptions options) => options with
    {
        RealIsDouble = RealIsDouble ?? options.RealIsDouble,
        FloatLiteralsAreDouble = LiteralsAreDouble ?? options.FloatLiteralsAreDouble,
        FuseMultiplyAdd = Fma || options.FuseMultiplyAdd,
        Strict = Strict || options.Strict,
    };
}
