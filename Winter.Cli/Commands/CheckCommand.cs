using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class CheckCommand : ToolCommand
{
    private readonly Argument<string[]> files;
    private readonly Option<string> format;

    public CheckCommand()
        : base(
            "check",
            "Show the errors and warnings of programs, and run nothing.",
            "winter check examples/mandelbrot.win",
            "winter check examples --strict --format json")
    {
        files = Takes<string[]>(
            "FILE", "Each is a program by itself. A folder stands for its .win files", ArgumentArity.OneOrMore);
        format = AcceptsOneOf("--format", ["text", "json"], "Text goes to stderr, and JSON to stdout [default: text]");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        if (SourceFiles.ReadAll(line.GetRequiredValue(files)) is not [_, ..] sources)
        {
            throw new UsageException("there is no .win file to check");
        }

        // A file that several others import is checked with each of them, and need be heard of only once.
        var diagnostics = sources.SelectMany(source => Check(source, flags)).DistinctBy(each => each.Render()).ToList();
        if (line.GetValue(format) == "json")
        {
            terminal.Out.WriteLine(DiagnosticsJson.Of(diagnostics));
        }
        else
        {
            terminal.Report(diagnostics);
        }

        return diagnostics.Exists(each => each.Severity == DiagnosticSeverity.Error) ? ExitCode.Failed : ExitCode.Done;
    }

    private static IReadOnlyList<Diagnostic> Check(WinterSource source, LanguageFlags flags)
    {
        try
        {
            var host = HostFile.For(source.Name, path => File.Exists(path) ? SourceFiles.Read(path) : null);
            return WinterProgram.Compile([source], flags.OptionsFor(source) with { Library = host }).Warnings;
        }
        catch (WinterCompileException failure)
        {
            return failure.Diagnostics;
        }
    }
}
