namespace Winter.Cli.Sources;

/// <summary>Finds the file in which an application describes what it gives to its scripts.</summary>
internal static class HostFile
{
    public const string Name = "winter-host.win";

    /// <summary>An editor asks at each keystroke, and nearly always of the same file.</summary>
    private static Tuple<WinterSource, WinterProgram>? latest;

    /// <summary>
    /// The description that lies beside a script or in a folder above it, as a library for that script.
    /// </summary>
    /// <param name="script">The path of the script.</param>
    /// <param name="read">Gives the source at a full path, if there is one.</param>
    /// <exception cref="WinterCompileException">The description has errors.</exception>
    public static WinterProgram? For(string script, Func<string, WinterSource?> read)
    {
        string? folder = Path.GetFileName(script) == Name ? null : Path.GetDirectoryName(Path.GetFullPath(script));
        for (; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (read(Path.Combine(folder, Name)) is { } source)
            {
                return latest is var (known, program) && (known.Name, known.Text) == (source.Name, source.Text)
                    ? program
                    : (latest = Tuple.Create(source, WinterProgram.Compile([source]))).Item2;
            }
        }

        return null;
    }
}
