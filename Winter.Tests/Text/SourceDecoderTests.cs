using System.Text;
using Winter.Tests.Syntax;
using Winter.Text;

namespace Winter.Tests.Text;

public sealed class SourceDecoderTests
{
    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16LE", false)]
    [InlineData("utf-16LE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32LE", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("windows-1252", false)]
    public void EveryEncodingGivesTheSameText(string name, bool withMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        foreach (string text in new[] { Samples.Tour, "1", "" })
        {
            Assert.Equal(text, SourceDecoder.Decode(encoding.GetBytes(withMark ? "\uFEFF" + text : text)));
        }
    }

    [Fact]
    public void UnmarkedUtf16IsFoundAmongCommentsInAnotherScript()
    {
        string text = $"# {new string('雪', 40)}一\nx = 1";

        Assert.Equal(text, SourceDecoder.Decode(Encoding.Unicode.GetBytes(text)));
        Assert.Equal(text, SourceDecoder.Decode(Encoding.BigEndianUnicode.GetBytes(text)));
    }

    [Fact]
    public void AStrayLegacyByteLeavesTheRestOfUtf8Alone() =>
        Assert.Equal("x = \"€Ω\" # café", SourceDecoder.Decode([.. "x = \"€Ω\" # caf"u8, 0xE9]));

    [Fact]
    public void Windows1252ThatIsPartlyValidUtf8StaysWindows1252() =>
        Assert.Equal("“CAFÉ” é", SourceDecoder.Decode([0x93, .. "CAF"u8, 0xC9, 0x94, 0x20, 0xE9]));

    [Fact]
    public void AStrayZeroDoesNotMakeAFileUtf16() =>
        Assert.Equal(Samples.Tour + "\0\n", SourceDecoder.Decode(Encoding.UTF8.GetBytes(Samples.Tour + "\0\n")));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void EveryLineBreakGivesTheSameProgramAndLocations(string lineBreak)
    {
        Parsed.File(Samples.Tour.Replace("\n", lineBreak) + lineBreak).ShouldBe(Parsed.File(Samples.Tour).Tree);
        var error = Assert.Single(Parsed.File($"# one{lineBreak}{lineBreak}x = ){lineBreak}").Diagnostics);
        Assert.Equal(("test.win:3:5", "x = )"), (error.Location.ToString(), error.Location.LineText));
    }

    [Fact]
    public void NonBreakingSpacesAreSpacesOutsideStrings() =>
        Parsed.File("\uFEFFint\u00A0x\u202F=\u3000\"\u00A0\"").ShouldBe("const int x = 'A0's");
}
