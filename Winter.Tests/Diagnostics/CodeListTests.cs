using System.Text;
using System.Text.RegularExpressions;

namespace Winter.Tests.Diagnostics;

/// <summary>Holds the manual's list of codes to those that the compiler can report.</summary>
public sealed partial class CodeListTests
{
    private static readonly string Page =
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Manual", "diagnostics.md"));

    [Fact]
    public void ThePageListsEachCodeOnceAndInOrder()
    {
        // Every code is a string literal of the core assembly, where it lies in UTF-16 at an odd or an even offset.
        byte[] core = File.ReadAllBytes(typeof(Diagnostic).Assembly.Location);
        string literals = Encoding.Unicode.GetString(core) + Encoding.Unicode.GetString(core.AsSpan(1));
        var reported = Code().Matches(literals).Select(code => code.Value)
            .Union(Enum.GetValues<FaultKind>().Select(CodeOf));

        Assert.Equal(reported.Order(StringComparer.Ordinal), Row().Matches(Page).Select(row => row.Groups[1].Value));
    }

    [Fact]
    public void EachFaultStandsBesideItsKind() => Assert.All(
        Enum.GetValues<FaultKind>(),
        kind => Assert.Contains($"| {CodeOf(kind)} | `{kind}` |", Page, StringComparison.Ordinal));

    private static string CodeOf(FaultKind kind) => new WinterRuntimeException(kind, default, "").Diagnostic.Code;

    [GeneratedRegex("W[0-9]{4}")]
    private static partial Regex Code();

    [GeneratedRegex(@"^\| (W[0-9]{4}) \|", RegexOptions.Multiline)]
    private static partial Regex Row();
}
