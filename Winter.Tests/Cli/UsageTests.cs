using System.Text;
using Winter.Cli;
using Winter.Cli.Output;

namespace Winter.Tests.Cli;

public sealed class UsageTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Theory]
    [InlineData("run")]
    [InlineData("eval")]
    [InlineData("check")]
    [InlineData("test")]
    [InlineData("render")]
    [InlineData("emit")]
    [InlineData("devices")]
    [InlineData("repl")]
    public void EveryCommandHasAnExampleInItsOwnHelpAndInTheTools(string command)
    {
        Assert.Contains($"Examples:\n  winter {command}", here.Run(command, "--help").Result);
        Assert.Contains($"\n  winter {command}", here.Run("--help").Result.Split("Examples:")[1]);
    }

    [Theory]
    [InlineData("there is no command `draw`", "draw", "a.win")]
    [InlineData("there is no option `--strickt`", "eval", "1", "--strickt")]
    [InlineData("there is no option `--entri`", "run", "--entri", "f", "a.win")]
    [InlineData("there is no command `draw`", "help", "draw")]
    [InlineData("there is no option `-v`", "-v")]
    [InlineData("there is no option `--size`", "eval", "1", "--size=1x1")]
    [InlineData("there is no option `--version`", "eval", "1", "--version")]
    [InlineData("`--strict` takes no value", "run", "a.win", "--strict=false")]
    [InlineData("cannot read `/h`", "run", "/h")]
    [InlineData("winter --help", "--strict")]
    [InlineData("winter run --help", "run")]
    [InlineData("winter eval --help", "eval")]
    [InlineData("'half'", "eval", "1", "--real", "half")]
    [InlineData("'xml'", "check", "a.win", "--format", "xml")]
    [InlineData("'llvm'", "emit", "a.win", "--target", "llvm")]
    [InlineData("cannot read `absent.win`: there is no such file", "run", "absent.win")]
    [InlineData("cannot read `absent.win`", "check", "absent.win")]
    [InlineData("cannot read `absent`", "test", "absent")]
    [InlineData("cannot read `absent.win`", "emit", "absent.win")]
    [InlineData("cannot read `absent.win`", "repl", "absent.win")]
    [InlineData("cannot read `.`: it is a folder", "run", ".")]
    [InlineData("the name is empty", "run", "")]
    [InlineData("cannot read `@two lines`", "run", "@two\nlines")]
    public void WrongUsageGetsOneLine(string message, params string[] arguments) =>
        here.Run(arguments).IsWrongUsage(message);

    [Theory]
    [InlineData("eval", "4.0")]
    [InlineData("render", "4")]
    [InlineData("lsp", "def sin(float x) float")]
    public async Task TheWarmUpRunsToItsEnd(string command, string expected) =>
        Assert.Equal(expected, await WarmUp.Start(command).WaitAsync(Workspace.Patience));

    [Fact]
    public void TheVersionIsANumber() => Assert.Matches(@"^\d+\.\d+\.\d+\S*$", here.Run("--version").Result);

    [Theory]
    [InlineData("eval", "1")]
    [InlineData("--help")]
    [InlineData("repl")]
    public void OutputThatCannotBeWrittenEndsTheCommand(params string[] arguments)
    {
        using var input = new StringReader("1\n2");
        using var full = new FullDisk();

        here.Run(terminal => terminal with { In = input, Out = full }, arguments).IsWrongUsage("the disk is full");
    }

    [Fact]
    public void AnErrorThatCannotBeWrittenStillGivesAnExitCode()
    {
        using var full = new FullDisk();

        Assert.Equal(2, here.Run(terminal => terminal with { Error = full }, "eval", "nope").Exit);
    }

    [Fact]
    public void OnlyAColourTerminalGetsColour()
    {
        string coloured =
            here.Run(terminal => terminal with { ErrorColours = new Palette(true) }, "eval", "nope").Error;

        Assert.Contains("\e[1;31merror W2001\e[0m", coloured);
        Assert.Contains("\e[1;31m^^^^\e[0m", coloured);
        Assert.Equal(coloured.Replace("\e[1;31m", "").Replace("\e[0m", ""), here.Run("eval", "nope").Error);
    }

    private sealed class FullDisk : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => throw new IOException("the disk is full");
    }
}
