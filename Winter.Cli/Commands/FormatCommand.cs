using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class FormatCommand : ToolCommand
{
    private readonly Argument<string[]> paths;
    private readonly Option<bool> check;

    public FormatCommand()
        : base(
            "fmt",
            "Lay out source files in the standard way, and list those that change.",
            "winter fmt examples/mandelbrot.win",
            "winter fmt examples --check")
    {
        paths = Takes<string[]>("PATH", "A file, or a folder for its .win files", ArgumentArity.OneOrMore);
        check = AcceptsSwitch("--check", "Write nothing, and fail if a file would change");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        // A misspelt name stops the command before it has written anything.
        var files = SourceFiles.Named(line.GetRequiredValue(paths))
            .Select(path => (Path: path, Bytes: SourceFiles.ReadBytes(path)))
            .DistinctBy(file => new WholeFile(file.Path).Target)
            .ToList();
        if (files.Count == 0)
        {
            throw new UsageException("there is no .win file to format");
        }

        return files.Max(file => terminal.Guard(() => Format(file.Path, file.Bytes, line.GetValue(check), terminal)));
    }

    private static ExitCode Format(string path, byte[] bytes, bool onlyChecks, Terminal terminal)
    {
        byte[] formatted = WinterFormatter.Format(path, bytes);
        if (formatted.AsSpan().SequenceEqual(bytes))
        {
            return ExitCode.Done;
        }

        if (!onlyChecks)
        {
            var file = new WholeFile(path);
            file.Write(stream =>
            {
                stream.Write(formatted);
                if (!File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
                {
                    throw file.Unwritable("it has changed since it was read");
                }
            });
        }

        terminal.Out.WriteLine(Reporting.Printable(path));
        return onlyChecks ? ExitCode.Failed : ExitCode.Done;
    }
}
