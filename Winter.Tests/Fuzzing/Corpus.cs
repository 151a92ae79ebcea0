using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>The sound sources that mutants are made from.</summary>
internal static class Corpus
{
    private static readonly ProgramGenerator Generator =
        new(new GeneratorOptions { Features = Features.All & ~Features.HugeFunctions });

    private static readonly string[] Tests =
    [
        .. Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Programs"), "*.win", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Select(File.ReadAllText),
    ];

    private static readonly string[] Library =
    [
        .. typeof(Diagnostic).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".win", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(ReadResource),
    ];

    /// <summary>Every test program and every file of the library.</summary>
    public static IEnumerable<string> Written => [.. Tests, .. Library];

    public static string Pick(Dice dice) => dice.Choose(
        (4, () => Generator.Generate(dice).Text),
        (3, () => dice.Pick(Tests)),
        (2, () => WithTestsAsFunctions(dice.Pick(Tests))),
        (1, () => dice.Pick(Library)));

    /// <summary>Much of what a test file covers is in its test lines, which are comments.</summary>
    public static string WithTestsAsFunctions(string text) => string.Join('\n', text.Split('\n').Select(AsFunction));

    private static string AsFunction(string line, int number) =>
        line.Split(["# test: ", " => ", " ~> "], StringSplitOptions.None) is ["", var expression, var expected]
        && !expected.StartsWith("compile error", StringComparison.Ordinal)
            ? $"def line{number}() : {expression}"
            : line;

    private static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(Diagnostic).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
