namespace Winter.Cli.Repl;

/// <summary>Feeds a REPL from a pipe or a file, with no prompt and no echo.</summary>
internal static class PipedInput
{
    public static ExitCode Feed(ReplLoop loop, TextReader input)
    {
        string entry = "";
        while (!loop.HasEnded && input.ReadLine() is { } line)
        {
            entry += line + '\n';
            if (ReplLoop.IsComplete(entry))
            {
                loop.Answer(entry);
                entry = "";
            }
        }

        if (entry.Length > 0)
        {
            loop.Answer(entry);
        }

        return ExitCode.Done;
    }
}
