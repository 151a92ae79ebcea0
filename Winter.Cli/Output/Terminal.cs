using System.Text;

namespace Winter.Cli.Output;

/// <summary>The streams of a command, and what the other end of each can do.</summary>
internal sealed record Terminal(TextReader In, TextWriter Out, TextWriter Error)
{
    /// <summary>Whether a person is at the keyboard, and reads the results.</summary>
    public bool IsInteractive { get; init; }

    public bool ShowsProgress { get; init; }

    public Palette OutColours { get; init; }

    public Palette ErrorColours { get; init; }

    /// <summary>Ends a long command, as Ctrl+C does.</summary>
    public CancellationToken Closing { get; init; }

    public static Terminal OfProcess()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = utf8;
        }

        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        bool wantsColour = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        bool outIsScreen = !isDumb && !Console.IsOutputRedirected;
        bool errorIsScreen = !isDumb && !Console.IsErrorRedirected;
        return new Terminal(new StreamReader(Console.OpenStandardInput(), utf8), Console.Out, Console.Error)
        {
            IsInteractive = outIsScreen && !Console.IsInputRedirected,
            ShowsProgress = errorIsScreen,
            OutColours = new Palette(outIsScreen && wantsColour),
            ErrorColours = new Palette(errorIsScreen && wantsColour),
        };
    }
}
