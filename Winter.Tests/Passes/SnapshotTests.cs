using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

/// <summary>
/// Each program under <c>Snapshots</c> names a pass and a back end on its first line. The <c>.ir</c> file beside it has
/// its <c>main</c> before and after that pass. <c>WINTER_SNAPSHOTS=refresh</c> writes those files anew.
/// </summary>
public sealed class SnapshotTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Passes", "Snapshots");

    public static TheoryData<string> Programs =>
        [.. Directory.GetFiles(Folder, "*.win").Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    [Theory]
    [MemberData(nameof(Programs))]
    public void APassDoesWhatItsSnapshotShows(string name)
    {
        string actual = Snapshot(File.ReadAllText(Path.Combine(Folder, $"{name}.win")));

        if (Environment.GetEnvironmentVariable("WINTER_SNAPSHOTS") == "refresh")
        {
            File.WriteAllText(Path.Combine(SourceFolder(), $"{name}.ir"), actual);
            return;
        }

        Assert.Equal(File.ReadAllText(Path.Combine(Folder, $"{name}.ir")).ReplaceLineEndings("\n"), actual);
    }

    private static string SourceFolder([CallerFilePath] string path = "") =>
        Path.Combine(Path.GetDirectoryName(path)!, "Snapshots");

    private static string Snapshot(string source)
    {
        string[] header = source[1..source.IndexOf('\n')].Split(',', StringSplitOptions.TrimEntries);
        List<(string Pass, IrFunction Before, IrFunction After)> steps = [];
        Pipeline.Observed(Enum.Parse<Target>(header[1]), (pass, before, after) => steps.Add((pass, before, after)))
            .Run(new Subject(source).Lowered);

        var step = Assert.Single(steps, step => step.Pass == header[0] && step.Before.Name == "main");
        Assert.NotEqual(IrPrinter.Print(step.Before), IrPrinter.Print(step.After));
        return $"# before\n{IrPrinter.Print(step.Before)}\n# after\n{IrPrinter.Print(step.After)}";
    }
}
