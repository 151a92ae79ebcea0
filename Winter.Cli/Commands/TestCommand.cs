using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Rendering;
using Winter.Cli.Sources;
using static Winter.Cli.Output.Reporting;

namespace Winter.Cli.Commands;

internal sealed class TestCommand : ToolCommand
{
    private readonly Argument<string[]> paths;
    private readonly Option<string> device;

    public TestCommand()
        : base(
            "test",
            "Run the `# test:` lines of files and folders on every available back end.",
            "winter test examples",
            "winter test maths.win --device cpu")
    {
        paths = Takes<string[]>("PATH", "A file, or a folder of .win files", ArgumentArity.OneOrMore);
        device = AcceptsOneOf(
            "--device", Devices.Names, "The one device to try besides the CPU's back ends [default: all]");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var files = SourceFiles.ReadAll(line.GetRequiredValue(paths))
            .Select(source => WinterTest.FindAll(source, flags.Options))
            .Where(tests => tests.Count > 0)
            .ToList();
        if (files.Count == 0)
        {
            terminal.Error.WriteLine("no tests were found: a test is a line such as `# test: halve(5) => 2.5`");
            return ExitCode.Failed;
        }

        using var devices = Devices.Open(line.GetValue(device));
        var results = files.SelectMany(tests => RunFile(tests, devices.All, terminal)).ToList();
        int total = files.Sum(tests => tests.Count);
        int passed = results.Count(result => result.Passed);
        var backEnds = results.SelectMany(result => result.BackEnds)
            .CountBy(name => name)
            .Select(ran => $"{ran.Key} {ran.Value}");
        string verdict = passed == total
            ? terminal.OutColours.Green($"{Counted(total, "test")} passed")
            : $"{terminal.OutColours.Red($"{Counted(total - passed, "test")} failed")}, {passed} passed";
        terminal.Out.WriteLine(backEnds.Any() ? $"{verdict} ({string.Join(", ", backEnds)})" : verdict);
        return passed == total ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>The tests of a file that does not compile have no results, and count as failed.</summary>
    private static List<WinterTestResult> RunFile(
        IReadOnlyList<WinterTest> tests, IReadOnlyList<KernelDevice> devices, Terminal terminal)
    {
        List<WinterTestResult> results = [];
        terminal.Guard(() => ProgressBar.While(terminal, tests[0].Location.File, progress =>
        {
            foreach (var test in tests)
            {
                results.Add(test.Run(devices));
                progress((double)results.Count / tests.Count);
            }
        }));

        foreach (var (test, result) in tests.Zip(results).Where(pair => !pair.Second.Passed))
        {
            string place = Printable(test.Location.ToString());
            terminal.Out.WriteLine($"{place}: {terminal.OutColours.Red("failed")}: {Printable(test.Text)}");
            foreach (string text in result.Failures.SelectMany(failure => failure.Split(Environment.NewLine)))
            {
                terminal.Out.WriteLine($"    {text}");
            }
        }

        return results;
    }
}
