using System.CommandLine;
using System.Globalization;
using Winter.Cli.Output;
using Winter.Cli.Rendering;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class RenderCommand : ToolCommand
{
    private const string DefaultSize = "1280x800";

    /// <summary>More than any picture needs, and few enough that a flame's orbits can be counted in an int.</summary>
    private const int MaxSamples = 10_000;

    private const int MaxThreads = 1024;

    private readonly Argument<string> file;
    private readonly Option<string> output;
    private readonly Option<string> size;
    private readonly Option<string> samples;
    private readonly Option<string[]> settings;
    private readonly Option<string> entry;
    private readonly Option<string> device;
    private readonly Option<string> threads;
    private readonly Option<bool> watch;
    private readonly Option<bool> explain;

    public RenderCommand()
        : base(
            "render",
            "Draw a pixel function or a flame.",
            "winter render examples/mandelbrot.win -o mandelbrot.png",
            "winter render examples/julia.win -o julia.png --size 1920x1080 --samples 16 --set ZOOM=2 --watch",
            "winter render examples/flame.win --explain")
    {
        file = Takes<string>("FILE", "A program with `pixel(x, y)`, or with a flame's `start` and `step`");
        output = Accepts<string>("--output", "OUT.png", "The picture to write", "-o");
        size = Accepts<string>("--size", "WxH", $"Its size in pixels [default: {DefaultSize}]");
        samples = Accepts<string>(
            "--samples", "N", "Supersampling: samples for each pixel [default: 4, or 100 for a flame]");
        settings = Accepts<string[]>(
            "--set", "NAME=VALUE", "Give one of the program's constants another value; may be repeated");
        entry = Accepts<string>("--entry", "NAME", $"The pixel function [default: {Picture.DefaultEntry}]");
        device = AcceptsOneOf(
            "--device", Devices.Names, "Where to draw; auto takes a real GPU if there is one [default: cpu]");
        threads = Accepts<string>("--threads", "N", "The most threads to use [default: all cores]");
        watch = AcceptsSwitch("--watch", "Draw again whenever the program or an import is saved");
        explain = AcceptsSwitch("--explain", "Say why it is slow: the SIMD lanes, and each place that has only one");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var constants = new Settings(line.GetValue(settings) ?? []);
        var job = new RenderJob(line.GetRequiredValue(file), flags, constants, line.GetValue(entry), terminal)
        {
            Size = PictureSize.Parse(line.GetValue(size) ?? DefaultSize),
            Samples = Count(line, samples, MaxSamples),
            Explains = line.GetValue(explain),
            MayFallBack = line.GetValue(device) == "auto",
            Where = new KernelOptions { Threads = Count(line, threads, MaxThreads) ?? Environment.ProcessorCount },
        };
        if (line.GetValue(output) is not { } path)
        {
            if (!job.Explains || line.GetValue(watch))
            {
                throw new UsageException("say where the picture goes, as in `-o picture.png`");
            }

            job.Compile(SourceFiles.Read(job.File));
            return ExitCode.Done;
        }

        var target = new PictureFile(path, job.File);
        using var devices = Devices.Open(line.GetValue(device) ?? "cpu");
        job = job with { Where = job.Where with { Device = devices.All[0] } };
        if (line.GetValue(watch))
        {
            return job.Watch(target, terminal.Closing);
        }

        job.Draw(job.Compile(SourceFiles.Read(job.File)), target, terminal.Closing);
        return ExitCode.Done;
    }

    private static int? Count(ParseResult line, Option<string> option, int most) => line.GetValue(option) switch
    {
        null => null,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out int n) && n >= 1 && n <= most => n,
        var text => throw new UsageException($"{option.Name} takes a whole number from 1 to {most}, and not `{text}`"),
    };
}
