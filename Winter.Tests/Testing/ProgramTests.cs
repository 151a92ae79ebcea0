namespace Winter.Tests.Testing;

/// <summary>
/// Runs the test lines of the language's own programs, and of the manual, on every back end of the CPU.
/// </summary>
public sealed class ProgramTests
{
    public static TheoryData<string, int, string> Lines()
    {
        var lines = new TheoryData<string, int, string>();
        foreach (var (file, tests) in TestPrograms.Tests)
        {
            foreach (var test in tests)
            {
                lines.Add(file, test.Location.Line, test.Text);
            }
        }

        return lines;
    }

    [Theory]
    [MemberData(nameof(Lines))]
    public void Passes(string file, int line, string test)
    {
        var result = TestPrograms.Tests[file].Single(candidate => candidate.Location.Line == line).Run();

        Assert.True(result.Passed, string.Join(Environment.NewLine, [$"{file}:{line}: {test}", .. result.Failures]));
    }

    [Fact]
    public void EachBlockOfTheManualThatHasNoTestLinesCompiles() => Assert.All(
        TestPrograms.Sources.Where(
            entry =>
                entry.Value.Name.EndsWith(".md", StringComparison.Ordinal) && TestPrograms.Tests[entry.Key].Count == 0),
        entry => WinterProgram.Compile([entry.Value], TestPrograms.Options.For(entry.Value)));
}
