namespace Winter.Cli.Output;

/// <summary>A file that is only ever replaced whole: its contents are written beside it, and then renamed.</summary>
internal sealed class WholeFile
{
    private readonly string name;

    public WholeFile(string path)
    {
        name = path;
        Target = path.Length == 0 ? throw Unwritable("the name is empty") : Checked(() => Followed(path));
    }

    /// <summary>Where the name's links end, since renaming would replace a link and not go through it.</summary>
    public string Target { get; }

    public bool Is(string path) => File.Exists(path) && Checked(() => Followed(path)) == Target;

    /// <summary>Makes sure that the file can be written, and leaves it as it is.</summary>
    public void Try() => WithDraft(_ => { }, _ => { });

    public void Write(Action<Stream> write) => WithDraft(write, Install);

    public UsageException Unwritable(string reason) => new($"cannot write `{name}`: {reason}");

    private static string Followed(string path) => new FileInfo(path) is var file && file.LinkTarget is null
        ? file.FullName
        : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;

    private T Checked<T>(Func<T> ask)
    {
        try
        {
            return ask();
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unwritable(FileProblem.Reason(problem));
        }
    }

    /// <summary>Renaming asks only the folder's leave, so the file's own is asked by opening it.</summary>
    private bool IsNewOrOrdinary()
    {
        try
        {
            using var old = new FileStream(Target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            return old.CanSeek;
        }
        catch (FileNotFoundException)
        {
            return true;
        }
    }

    private void Install(string draft)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(Target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(Target));
        }

        File.Move(draft, Target, overwrite: true);
    }

    private void WithDraft(Action<Stream> write, Action<string> use)
    {
        if (!Checked(IsNewOrOrdinary))
        {
            throw Unwritable("it is not an ordinary file");
        }

        using var reprieve = new Reprieve();
        string draft = Path.Join(Path.GetDirectoryName(Target), $".winter-{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            use(draft);
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unwritable(
                problem is FileNotFoundException ? "the folder takes no files" : FileProblem.Reason(problem));
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
