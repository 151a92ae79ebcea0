namespace Winter.Cli.LanguageServer;

/// <summary>
/// Finds what would be slow in a kernel, or would keep one off a GPU, by taking each function for one.
/// </summary>
internal static class SpeedHints
{
    public static IEnumerable<(SourceLocation Location, string Message)> Of(
        WinterProgram program, string file, CancellationToken cancellation) => program.Functions
        .Where(function => function is { IsExtern: false, Parameters.Count: > 0 } && function.Location?.File == file)
        .SelectMany(function => Of(function, cancellation))
        .Where(hint => hint.Location.File == file)
        .DistinctBy(hint => (hint.Location.Start, hint.Message));

    private static List<(SourceLocation Location, string Message)> Of(
        WinterFunction function, CancellationToken cancellation)
    {
        try
        {
            return
            [
                .. function.FindFallbacks(cancellation)
                    .Select(each => (each.Location, $"in a kernel this runs one lane at a time: it {each.Reason}")),
                .. GpuCode.Check(function, cancellation).Select(each => (each.Location, each.Message)),
            ];
        }
        catch (WinterCompileException)
        {
            // A function that is too large to compile says so when it is asked for.
            return [];
        }
    }
}
