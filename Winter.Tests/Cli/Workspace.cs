using StbImageSharp;
using Winter.Cli;
using Winter.Cli.Output;

namespace Winter.Tests.Cli;

/// <summary>What a command printed, with the workspace's folder left out of its paths, and how it ended.</summary>
internal sealed record Outcome(int Exit, string Out, string Error)
{
    /// <summary>The output of a command that must have gone well.</summary>
    public string Result
    {
        get
        {
            Assert.True(Exit == 0, $"exit code {Exit}: {Out}{Error}");
            return Out.TrimEnd('\n');
        }
    }

    public void IsWrongUsage(string message)
    {
        Assert.Equal((2, ""), (Exit, Out));
        Assert.Contains(message, Assert.Single(Error.TrimEnd('\n').Split('\n')));
    }
}

/// <summary>A folder of files, and the tool run on them in this process.</summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>Only keeps a failure from hanging the run.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly string root = Directory.CreateTempSubdirectory("winter").FullName + Path.DirectorySeparatorChar;

    public IEnumerable<string> Files =>
        Directory.EnumerateFileSystemEntries(root).Select(path => path[root.Length..]).Order();

    public string this[string name] => root + name;

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public Outcome Run(params string[] arguments) => Run(terminal => terminal, arguments);

    public Outcome Run(Func<Terminal, Terminal> change, params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var exit = WinterTool.Run(arguments, change(new Terminal(TextReader.Null, output, error)));
        return new Outcome((int)exit, Tidied(output), Tidied(error));
    }

    public ImageResult Render(string path, params string[] options)
    {
        Assert.Equal("", Run(["render", path, "-o", this["out.png"], .. options]).Result);
        return Picture("out.png");
    }

    public ImageResult Picture(string name) => ImageResult.FromMemory(File.ReadAllBytes(this[name]));

    public void Dispose() => Directory.Delete(root, recursive: true);

    private string Tidied(StringWriter text) => text.ToString().Replace(root, "").ReplaceLineEndings("\n");
}
