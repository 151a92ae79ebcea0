using System.Text;

namespace Winter.Cli.Output;

/// <summary>The streams of a command, and what the other end of each can do.</summary>
internal sealed record Terminal(TextReader In, TextWriter Out, TextWriter Error)
{
    /// <summary>Whether a person is at the keyboard, and reads the results.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Whether the results go to a screen whose cursor can be moved.</summary>
    public bool CanRedraw { get; init; }

    public bool ShowsProgress { get; init; }

    public Palette OutColours { get; init; }

    public Palette ErrorColours { get; init; }

    /// <summary>Whether the results go into a pipe that nobody reads any more. Writing to it does not tell.</summary>
    public Func<bool> HasLostReader { get; init; } = () => false;

    /// <summary>Ends a long command, for a caller in the same process.</summary>
    public CancellationToken Closing { get; init; }

    public static Terminal OfProcess()
    {
        // Arguments are UTF-8 whatever the locale, and a literal with `?` for a character would be another value.
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        Console.OutputEncoding = utf8;
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        bool wantsColour = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        bool outIsScreen = !isDumb && !Console.IsOutputRedirected;
        bool errorIsScreen = !isDumb && !Console.IsErrorRedirected;
        return new Terminal(new StreamReader(StandardStreams.OpenInput(), utf8), Console.Out, Console.Error)
        {
            IsInteractive = !Console.IsOutputRedirected && !Console.IsInputRedirected,
            CanRedraw = outIsScreen,
            HasLostReader = StandardStreams.OutputIsBroken,
            ShowsProgress = errorIsScreen,
            OutColours = new Palette(outIsScreen && wantsColour),
            ErrorColours = new Palette(errorIsScreen && wantsColour),
        };
    }
}
