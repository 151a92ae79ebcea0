namespace Winter.Cli.Output;

/// <summary>
/// A program compiles, but lacks the function that a command needs. The message has the form of a diagnostic, and
/// every code of the command line's own stands here.
/// </summary>
internal sealed class UnfitProgramException : Exception
{
    private UnfitProgramException(IEnumerable<string> lines)
        : base(string.Join(Environment.NewLine, lines.Select(Reporting.Printable)))
    {
    }

    public static UnfitProgramException NoEntry(string file, string name, IEnumerable<WinterFunction> functions) => new(
    [
        $"{file}:1:1: error W6001: there is no function `{name}` to run",
        Note($"define one, as in `def {name}() : 42`, or name another with --entry"),
        .. functions.Take(10).Select(function => Note($"the program has `{function}`")),
    ]);

    public static UnfitProgramException NoPicture(string file, string entry, IEnumerable<string> expected) =>
        new([$"{file}:1:1: error W6002: there is no function `{entry}`, and no flame", .. expected.Select(Note)]);

    public static UnfitProgramException Undrawable(
        string file, WinterFunction function, IEnumerable<string> expected) => new(
    [
        $"{function.Location?.ToString() ?? $"{file}:1:1"}: error W6003: cannot draw with `{function}`",
        .. function.Location?.RenderExcerpt().Split(Environment.NewLine) ?? [],
        .. expected.Select(Note),
    ]);

    public static UnfitProgramException NothingToEmit(string file, string? name) => new(
    [
        $"{file}:1:1: error W6004: there is no function {(name is null ? "" : $"`{name}` ")}that has code to show",
        Note("a generic function has code only where it is used, and an `extern def` has none"),
    ]);

    private static string Note(string text) => $"     = note: {text}";
}
