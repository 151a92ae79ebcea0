using System.Collections.Concurrent;
using System.Text;
using Winter.Cli.Sources;

namespace Winter.Tests.Cli;

public sealed class WatchTests
{
    [Fact]
    public async Task EachSaveIsDrawnAndABrokenOneKeepsTheLastPicture()
    {
        using var here = new Workspace();
        using var closing = new CancellationTokenSource();
        using var log = new Log();
        string path = here.Write("a.win", "import \"colour.win\" def pixel(int x, int y) : COLOUR");
        string[] line = ["render", path, "-o", here["out.png"], "--size", "1x1", "--watch"];
        var watching = Task.Factory.StartNew(
            () => here.Run(terminal => terminal with { Error = log, Closing = closing.Token }, line),
            TaskCreationOptions.LongRunning);
        try
        {
            log.WaitFor("cannot import");
            here.Write("colour.win", "COLOUR = 0x112233");
            Shows("wrote", "112233");

            File.Move(here.Write("colour.win~", "COLOUR = 0x445566"), here["colour.win"], overwrite: true);
            Shows("wrote", "445566");

            here.Write("a.win", "def pixel(int x, int y) : nope");
            Shows("nope", "445566");

            File.Delete(path);
            Shows("cannot read", "445566");

            // This draws for ever, and its warning tells when it has been compiled.
            here.Write("a.win", "def pixel(int x, int y) : loop n = x while n < 9 || false && true : n / 2");
            Shows("W1901", "445566");

            here.Write("a.win", "def pixel(int x, int y) : 0x778899");
            Shows("wrote", "778899");
        }
        finally
        {
            await closing.CancelAsync();
        }

        Assert.Equal(130, (await watching.WaitAsync(Workspace.Patience)).Exit);

        void Shows(string message, string colour)
        {
            log.WaitFor(message);
            Assert.Equal(colour, RenderTests.Hex(here.Picture("out.png")));
        }
    }

    [Fact]
    public void ASaveThatIsUndoneAfterItWasReadIsAChange()
    {
        using var here = new Workspace();
        var watcher = new SourceWatcher();
        string path = here.Write("a.win", "first");

        Assert.Equal("second", watcher.Read(here.Write("a.win", "second")).Text);
        File.WriteAllText(path, "first");

        Assert.True(watcher.Start(CancellationToken.None).WaitHandle.WaitOne(Workspace.Patience));
    }

    private sealed class Log : TextWriter
    {
        private readonly BlockingCollection<string?> lines = [];

        public override Encoding Encoding => Encoding.Unicode;

        public override void WriteLine(string? value) => lines.Add(value);

        public void WaitFor(string text)
        {
            string? line;
            do
            {
                Assert.True(lines.TryTake(out line, Workspace.Patience), $"nothing said '{text}'");
            }
            while (!line!.Contains(text));
        }
    }
}
