using Winter.Cli.Repl;

namespace Winter.Tests.Cli;

/// <summary>
/// In the keys of these tests an arrow stands for its key, and a guillemet or a capital letter is held with Ctrl.
/// </summary>
public sealed class LineEditorTests : IDisposable
{
    private readonly Workspace here = new();
    private readonly StringWriter screen = new();

    public void Dispose()
    {
        here.Dispose();
        screen.Dispose();
    }

    [Theory]
    [InlineData("ac←b→→d\n", "abcd")]
    [InlineData("\b←ab\bcAxEy\n", "xacy")]
    [InlineData("abc←←D\n", "ac")]
    [InlineData("one two W\n", "one ")]
    [InlineData("abcd←K←U\n", "c")]
    [InlineData("a😀b←←x→\b\n", "axb")]
    [InlineData("1 + sp\t\n", "1 + spi")]
    [InlineData("spir\t(spi\t\n", "spiral(spi")]
    [InlineData("\tx\n", "    x")]
    [InlineData("int\tn\n", "int n")]
    [InlineData("one(two, three)«««»!\n", "one!(two, three)")]
    [InlineData("a»«««bLc\n", "bca")]
    [InlineData("one\ntwo\ntwo\n\n↑↑!\n", "one!")]
    [InlineData("one\ndraft↑↑↑↓↓\n", "draft")]
    public void KeysEditTheLine(string keys, string expected) => Assert.Equal(expected, Type(keys)[^1]);

    [Fact]
    public void ControlDEndsTheInputAndControlCDropsTheLine()
    {
        Assert.Null(Assert.Single(Type("D")));
        Assert.Throws<OperationCanceledException>(() => Type("abcC"));
    }

    [Fact]
    public void HistoryOutlastsTheProcessAndNeedsNoFile()
    {
        Type("first\n", here["history"]);

        Assert.Equal(["first"], Type("↑\n", here["history"]));
        Assert.Equal(["a", "a"], Type("a\n↑\n", here["absent/history"]));
    }

    [Fact]
    public void ALongLineScrollsAndIsShownWholeAtTheEnd()
    {
        Type("0123456789\n");

        Assert.Contains("\r> 3456789\e[K", screen.ToString());
        Assert.EndsWith("\r> 0123456789" + Environment.NewLine, screen.ToString());
    }

    [Fact]
    public void WideCharactersScrollBeforeTheRowWraps()
    {
        Type("一二三四五\n");

        Assert.Contains("\r> 三四五\e[K", screen.ToString());
    }

    private static ConsoleKeyInfo KeyOf(char c) => c switch
    {
        '←' => Key(ConsoleKey.LeftArrow),
        '→' => Key(ConsoleKey.RightArrow),
        '«' => Key(ConsoleKey.LeftArrow, control: true),
        '»' => Key(ConsoleKey.RightArrow, control: true),
        '↑' => Key(ConsoleKey.UpArrow),
        '↓' => Key(ConsoleKey.DownArrow),
        '\b' or '\t' => Key((ConsoleKey)c, c),
        >= 'A' and <= 'Z' => Key((ConsoleKey)c, (char)(c - 'A' + 1), control: true),
        _ => Key(ConsoleKey.None, c),
    };

    private static ConsoleKeyInfo Key(ConsoleKey key, char c = '\0', bool control = false) =>
        new(c, key, shift: false, alt: false, control);

    private List<string?> Type(string text, string? history = null)
    {
        var keys = new Queue<ConsoleKeyInfo>(text.Select(KeyOf));
        var editor = new LineEditor(keys.Dequeue, screen, () => 10, new History(history), () => ["spiral", "spin"]);
        List<string?> lines = [];
        while (keys.Count > 0)
        {
            lines.Add(editor.ReadLine("> "));
        }

        return lines;
    }
}
