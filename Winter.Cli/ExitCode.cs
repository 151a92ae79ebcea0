namespace Winter.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>The Winter program, or one of its tests, is at fault.</summary>
    Failed = 1,

    WrongUsage = 2,

    /// <summary>What shells report for a process that Ctrl+C ended.</summary>
    Interrupted = 130,
}
