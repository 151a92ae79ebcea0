using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Repl;

/// <summary>Gathers lines into entries and answers each, wherever the lines come from.</summary>
internal sealed class ReplLoop(WinterOptions options, Terminal terminal)
{
    private const string Help = """
        Type an expression to see its value and type, or a definition to keep it:
          def square(int n) : n * n
          import "std/vectors"
        A definition replaces an earlier one of the same name and parameter types.
        Unfinished input goes on over the next line. Ctrl+C drops it, or stops an evaluation.

        :list        show the definitions
        :load FILE   take in the definitions of a file, again if it has changed
        :reset       forget the definitions
        :quit        leave, as Ctrl+D does
        """;

    private WinterSession session = new(options);
    private bool hasEnded;

    /// <summary>The last entry, unless it was a command or gave a value. The next line may go on with it.</summary>
    private string extensible = "";

    /// <summary>What there is to complete.</summary>
    public IEnumerable<string> Names =>
        session.Program.Functions.Select(function => function.Name)
            .Concat(session.Program.Constants.Select(constant => constant.Name))
            .Concat(session.Program.Types.Select(type => type.Name));

    public void Load(WinterSource source) => Attempt(() => Show(token => session.Load(source, token)));

    /// <param name="readLine">Shows a prompt if it has a screen, and gives null at the end of the input.</param>
    public void Run(Func<string, string?> readLine)
    {
        if (terminal.IsInteractive)
        {
            terminal.Out.WriteLine("Winter. Type :help for help, and :quit or Ctrl+D to leave.");
        }

        // A Ctrl+C that comes just after an evaluation has ended must not cost a person the session.
        using var late = terminal.IsInteractive ? Interrupt.Handle(() => { }) : null;
        while (!hasEnded && !terminal.HasLostReader())
        {
            Answer(ReadEntry(readLine));
        }
    }

    private string ReadEntry(Func<string, string?> readLine)
    {
        string entry = "";
        try
        {
            do
            {
                string? line = readLine(entry == "" ? "> " : "| ");
                hasEnded = line is null;
                entry += (entry == "" && GoesOn(line) ? extensible : "") + line + '\n';
            }
            while (!hasEnded && !IsCommand(entry) && !WinterSession.IsComplete(entry));
            return entry;
        }
        catch (OperationCanceledException)
        {
            return "";
        }
    }

    /// <summary>
    /// A definition that looked finished goes on in a line that starts with an operator, if it is indented by more than
    /// a stray space, as in a pasted file. The longer definition then replaces the shorter.
    /// </summary>
    private bool GoesOn(string? line) => line is not null && Indentation(line) > Indentation(extensible) + 1
        && line.TrimStart() is [var first, ..] text
        && ("|?+-*/%&^<>=.".Contains(first) || text.StartsWith(": ", StringComparison.Ordinal));

    private void Answer(string entry) => Attempt(() =>
    {
        extensible = IsCommand(entry) ? "" : entry;
        if (IsCommand(entry))
        {
            Obey(entry.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
        }
        else if (!string.IsNullOrWhiteSpace(entry))
        {
            Show(cancellation => session.Submit(entry, cancellation));
        }
    });

    private static int Indentation(string text) => text.TakeWhile(c => c is ' ' or '\t').Sum(c => c == ' ' ? 1 : 4);

    private static bool IsCommand(string entry) => entry.TrimStart().StartsWith(':');

    private void Attempt(Action work)
    {
        if (terminal.Guard(work) == ExitCode.Interrupted)
        {
            terminal.Error.WriteLine("interrupted");
        }
    }

    private void Obey(string[] command)
    {
        switch (command)
        {
            case [":help" or ":h" or ":?"]:
                terminal.Out.WriteLine(Help);
                break;
            case [":list"]:
                session.Definitions.ToList().ForEach(terminal.Out.WriteLine);
                break;
            case [":load", var path]:
                Show(token => session.Load(SourceFiles.Read(path.Trim('"')), token));
                break;
            case [":reset"]:
                session = new(options);
                break;
            case [":quit" or ":q" or ":exit"]:
                hasEnded = true;
                break;
            default:
                throw new UsageException("the commands are :help, :list, :load FILE, :reset and :quit");
        }
    }

    private void Show(Func<CancellationToken, WinterReply> ask)
    {
        var (reply, literal) = Interrupt.Allow(
            cancellation => ask(cancellation) is var answer && answer.Value is null
                ? (answer, null)
                : (answer, answer.Session.Program.Format(answer.Value, cancellation)),
            terminal.Closing);
        session = reply.Session;
        terminal.Report(reply.Warnings);
        if (reply.Value is { } value)
        {
            extensible = "";
            terminal.Out.WriteLine(literal + terminal.OutColours.Faint($" : {value.Type}"));
        }
        else if (reply.Defined.Count > 0 && terminal.IsInteractive)
        {
            terminal.Out.WriteLine(terminal.OutColours.Faint($"defined {string.Join(", ", reply.Defined)}"));
        }
    }
}
