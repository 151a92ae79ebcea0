namespace Winter.Tests.Syntax;

public sealed class PrecedenceTests
{
    /// <summary>The levels of C++, tightest first.</summary>
    private static readonly string[] Levels =
        ["* / %", "+ -", "<< >>", "< <= > >=", "== !=", "&", "^", "|", "&&", "||"];

    private static readonly string[] OriginalLevels = [.. Levels[..5], "& ^ |", "&& ||"];

    private static readonly string[] Symbols = [.. Levels.SelectMany(level => level.Split(' '))];

    public static TheoryData<string> Operators => [.. Symbols];

    [Theory]
    [MemberData(nameof(Operators))]
    public void EveryPairGroupsAsInCppAndWarnsWhereTheOriginalDiffers(string first)
    {
        foreach (string second in Symbols)
        {
            var parsed = Parsed.Expression($"a {first} b {second} c");
            string expected = Group(Levels, first, second);

            Assert.Equal(expected, parsed.Tree);
            Assert.Equal(
                expected == Group(OriginalLevels, first, second) ? [] : ["W1901"],
                parsed.Diagnostics.Select(diagnostic => diagnostic.Code));
            Parsed.Expression($"a{first}(b{second}c)").ShouldBe($"(a {first} (b {second} c))");
        }
    }

    [Theory]
    [MemberData(nameof(Operators))]
    public void UnaryOperatorsBindTighterAndRangesAndTernariesLooser(string op)
    {
        Parsed.Expression($"-a {op} !b").ShouldBe($"((- a) {op} (! b))");
        Parsed.Expression($"a {op} b..c {op} d").ShouldBe($"((a {op} b) .. (c {op} d))");
        Parsed.Expression($"a {op} b ? c : d {op} e").ShouldBe($"if((a {op} b), c, (d {op} e))");
    }

    private static string Group(string[] levels, string first, string second) =>
        LevelOf(levels, first) <= LevelOf(levels, second)
            ? $"((a {first} b) {second} c)"
            : $"(a {first} (b {second} c))";

    private static int LevelOf(string[] levels, string op) =>
        Array.FindIndex(levels, level => level.Split(' ').Contains(op));
}
