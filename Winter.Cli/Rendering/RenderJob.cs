using System.Diagnostics;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Rendering;

/// <summary>What to draw, and how.</summary>
/// <param name="File">The path of the program.</param>
/// <param name="Flags">The shared flags.</param>
/// <param name="Settings">New values for its constants.</param>
/// <param name="Entry">Its pixel function, if the user named one.</param>
/// <param name="Terminal">Where warnings and progress go.</param>
internal sealed record RenderJob(string File, LanguageFlags Flags, Settings Settings, string? Entry, Terminal Terminal)
{
    public KernelOptions Where { get; init; } = new();

    /// <summary>Whether a program that the device cannot run is drawn on the CPU instead.</summary>
    public bool MayFallBack { get; init; }

    /// <summary>Whether compiling shows how the program runs in the CPU's lanes.</summary>
    public bool Explains { get; init; }

    public PictureSize Size { get; init; }

    /// <summary>For each pixel. Null leaves it to the kind of picture.</summary>
    public int? Samples { get; init; }

    public Picture Compile(WinterSource source, ImportResolver? resolver = null)
    {
        var options = Flags.OptionsFor(source);
        resolver = options.ImportResolver is null ? null : resolver ?? options.ImportResolver;
        options = options with { Library = Picture.Library, ImportResolver = resolver };
        var program = Settings.Compile(source, options);

        // Drawing may be the first use of a generic, which makes an error of what was only a warning.
        var isPending = program.Warnings.ToLookup(warning => warning.Code == "W2930");
        Terminal.Report([.. isPending[false]]);
        var picture = Place(program, source);
        Terminal.Report([.. isPending[true]]);
        return picture;
    }

    private Picture Place(WinterProgram program, WinterSource source)
    {
        var onCpu = new Lazy<Picture>(() => On(KernelDevice.Cpu));
        if (Explains)
        {
            Explain(onCpu.Value.Kernel.Report);
        }

        try
        {
            return Where.Device == KernelDevice.Cpu ? onCpu.Value : On(Where.Device);
        }
        catch (WinterCompileException refusal) when (MayFallBack && Where.Device != KernelDevice.Cpu)
        {
            var picture = onCpu.Value;
            Terminal.Error.WriteLine(Reporting.Printable($"using the cpu, because {refusal.Diagnostics[0].Message}"));
            return picture;
        }

        Picture On(KernelDevice device) => Picture.Of(program, source.Name, Entry, Where with { Device = device });
    }

    public void Draw(Picture picture, PictureFile output, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        int samples = Samples ?? picture.DefaultSamples;
        ProgressBar.While(Terminal, output.Name, progress =>
            output.Write(picture.Draw(Size, samples, progress, cancellation), Size, cancellation));
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        Terminal.Error.WriteLine(
            Reporting.Printable($"wrote {output.Name}: {Size} in {seconds:0.00} s on {picture.Kernel.Device}"));
    }

    /// <summary>Draws after each change of the program or of what it imports, until it is cancelled.</summary>
    public ExitCode Watch(PictureFile output, CancellationToken cancellation)
    {
        for (bool isFirst = true; !cancellation.IsCancellationRequested; isFirst = false)
        {
            var watcher = new SourceWatcher();
            Picture? picture = null;
            var compiled = Terminal.Guard(() => picture = Compile(watcher.Read(File), watcher.Resolve));
            if (compiled == ExitCode.WrongUsage && isFirst)
            {
                return ExitCode.WrongUsage;
            }

            // A save also ends the drawing of the version before it, which may be one that never ends.
            var outdated = watcher.Start(cancellation);
            if (picture is not null)
            {
                Terminal.Guard(() => Draw(picture, output, outdated));
            }

            if (!outdated.IsCancellationRequested)
            {
                Terminal.Error.WriteLine(Terminal.ErrorColours.Faint("watching for changes; Ctrl+C stops"));
            }

            outdated.WaitHandle.WaitOne();
        }

        return ExitCode.Interrupted;
    }

    private void Explain(KernelReport report)
    {
        string places = report.Fallbacks.Count == 0 ? "nothing" : Reporting.Counted(report.Fallbacks.Count, "place");
        Terminal.Out.WriteLine(
            $"{Reporting.Counted(report.Lanes, "lane")} wide, with {places} running one lane at a time");
        foreach (var fallback in report.Fallbacks.Concat(report.Gathers))
        {
            Terminal.Out.WriteLine(Reporting.Printable(fallback.ToString()));
            Terminal.Out.WriteLine(fallback.Location.RenderExcerpt());
        }
    }
}
