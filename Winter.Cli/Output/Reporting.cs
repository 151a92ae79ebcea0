namespace Winter.Cli.Output;

/// <summary>Tells the user what went wrong, on the error stream.</summary>
internal static class Reporting
{
    /// <summary>
    /// Runs some work, and turns whatever it throws into a message and an exit code. Only a failure of the terminal's
    /// own streams gets through, since no command can go on after that.
    /// </summary>
    public static ExitCode Guard(this Terminal terminal, Func<ExitCode> work)
    {
        try
        {
            return work();
        }
        catch (WinterCompileException failure)
        {
            terminal.Report(failure.Diagnostics);
        }
        catch (WinterRuntimeException fault)
        {
            terminal.Report([fault.Diagnostic]);
        }
        catch (UnfitProgramException unfit)
        {
            terminal.Error.WriteLine(Highlighted(unfit.Message, terminal.ErrorColours));
        }
        catch (UsageException wrong)
        {
            terminal.Complain(wrong.Message);
            return ExitCode.WrongUsage;
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception failure) when (!FileProblem.Is(failure))
        {
            terminal.Complain(Describe(failure));
        }

        return ExitCode.Failed;
    }

    /// <inheritdoc cref="Guard(Terminal, Func{ExitCode})"/>
    public static ExitCode Guard(this Terminal terminal, Action work) => terminal.Guard(() =>
    {
        work();
        return ExitCode.Done;
    });

    /// <summary>Tells of a failure that <see cref="Guard(Terminal, Action)"/> let through, if it still can.</summary>
    public static void ReportBroken(this Terminal terminal, Exception problem)
    {
        try
        {
            terminal.Complain($"input or output failed: {problem.GetBaseException().Message}");
        }
        catch (Exception again) when (FileProblem.Is(again))
        {
            // The exit code has to say it all.
        }
    }

    public static void Report(this Terminal terminal, IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            terminal.Error.WriteLine(Highlighted(diagnostic.Render(), terminal.ErrorColours));
        }
    }

    /// <summary>Replaces the characters that would break a line or steer a terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>Gives <c>1 test</c> or <c>2 tests</c>.</summary>
    public static string Counted(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static string Describe(Exception failure) => failure switch
    {
        OutOfMemoryException => "there is not enough memory",
        GpuException => failure.Message,
        _ => $"internal failure ({failure.GetType().Name}): {failure.Message}",
    };

    private static void Complain(this Terminal terminal, string message) =>
        terminal.Error.WriteLine($"winter: {terminal.ErrorColours.Red("error")}: {Printable(message)}");

    /// <summary>
    /// Colours the severity in the first line of a diagnostic, and the carets under its source lines.
    /// </summary>
    private static string Highlighted(string diagnostic, Palette colours)
    {
        if (!colours.IsOn)
        {
            return diagnostic;
        }

        string[] lines = diagnostic.Split(Environment.NewLine);
        string[] parts = lines[0].Split(": ", 3);
        bool isWarning = parts[1].StartsWith("warning", StringComparison.Ordinal);
        Func<string, string> paint = isWarning ? colours.Yellow : colours.Red;
        parts[1] = paint(parts[1]);
        return string.Join(Environment.NewLine, [string.Join(": ", parts), .. lines.Skip(1).Select(WithCarets)]);

        string WithCarets(string line) => line.TrimStart().StartsWith('|') && line.IndexOf('^') is >= 0 and var start
            ? line[..start] + paint(line[start..])
            : line;
    }
}
