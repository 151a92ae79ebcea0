namespace Winter.Cli.Output;

/// <summary>Puts a failure of the file system into a few words.</summary>
internal static class FileProblem
{
    public static bool Is(Exception problem) => problem is IOException or UnauthorizedAccessException;

    public static string Reason(Exception problem) => problem switch
    {
        FileNotFoundException => "there is no such file",
        DirectoryNotFoundException => "its folder does not exist",
        PathTooLongException => "the path is too long",
        UnauthorizedAccessException => "permission denied",

        // The system's own words come first, and then the path.
        _ => problem.Message.Split([" : '", " in '"], StringSplitOptions.None)[0],
    };
}
