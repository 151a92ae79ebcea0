namespace Winter.Cli.Output;

/// <summary>Where the tool keeps what it remembers between runs. It works without any of that.</summary>
internal static class UserFolder
{
    /// <summary>Gives null if the folder cannot be had.</summary>
    public static string? PathOf(string file)
    {
        try
        {
            string data = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
            return data.Length == 0
                ? null
                : Path.Join(Directory.CreateDirectory(Path.Join(data, "winter")).FullName, file);
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            return null;
        }
    }
}
