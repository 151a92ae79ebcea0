using Winter.Text;

namespace Winter.Tests.Text;

public sealed class SourceTextTests
{
    [Theory]
    [InlineData("a\nb😀c")]
    [InlineData("a\r\nb😀c")]
    [InlineData("a\rb😀c")]
    public void PositionsCountLinesAndCodePoints(string text)
    {
        var source = new SourceText("test.win", text);

        Assert.Equal((2, 3), source.PositionOf(text.Length - 1));
        Assert.Equal("a", source.LineText(1));
    }
}
