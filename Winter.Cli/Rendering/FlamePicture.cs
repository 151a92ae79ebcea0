using System.Runtime.InteropServices;

namespace Winter.Cli.Rendering;

/// <summary>
/// A picture given by the chaos game: many orbits each drop a coloured point at every step, and a pixel's tone comes
/// from how many fell in it.
/// </summary>
internal sealed class FlamePicture : Picture
{
    /// <summary>
    /// Enough for an orbit to fall onto the attractor, wherever it starts. These steps are not drawn.
    /// </summary>
    private const int SettlingSteps = 32;

    private const int StepsPerOrbit = 1000;

    /// <summary>Enough to fill a GPU, and a fraction of a second on a processor.</summary>
    private const int OrbitsPerRun = 1 << 14;

    private readonly OrbitKernel orbits;
    private readonly MapKernel<Bin, uint> tones;

    public FlamePicture(Adapter adapter, KernelOptions options)
    {
        string state = adapter.TryCompile("def winter_start(int orbit) : start(orbit)")
            ?.Functions.First(each => each.Name == "winter_start").ReturnType
            ?? throw adapter.Refuse(adapter.Named("start")[0]);
        var played = adapter.TryCompile(Game(state, hasColour: true))
            ?? adapter.TryCompile(Game(state, hasColour: false))
            ?? throw adapter.Refuse(adapter.Named("step")[0]);
        var tone = adapter.Named("tone").FirstOrDefault();
        var toned = adapter.TryCompile(Toning(tone)) ?? throw adapter.Refuse(tone!);
        orbits = played.GetOrbitKernel("winter_start", "winter_step", options);
        tones = toned.GetMapKernel<Bin, uint>("winter_tone", options with { Device = KernelDevice.Cpu });
    }

    public override Kernel Kernel => orbits;

    public override int DefaultSamples => 100;

    /// <summary>
    /// So many take 512 MB. A larger picture is drawn in bands, and the same orbits are played again for each.
    /// </summary>
    public int MaxBins { get; init; } = 1 << 24;

    public static bool IsFlame(WinterProgram program) =>
        program.Functions.Select(function => function.Name).Intersect(["start", "step"]).Count() == 2;

    public override uint[] Draw(PictureSize size, int samples, Action<double> progress, CancellationToken cancellation)
    {
        int count = (int)Math.Ceiling((double)size.Pixels * samples / StepsPerOrbit);
        int bands = ((size.Pixels - 1) / MaxBins) + 1;
        var bins = new Bin[((size.Pixels - 1) / bands) + 1];
        var cells = MemoryMarshal.Cast<Bin, long>(bins.AsSpan());
        uint[] pixels = new uint[size.Pixels];

        // The bins are most of the memory, so the processor has no second copy of them.
        using var remote = orbits.Device == KernelDevice.Cpu ? null : orbits.Device.CreateBuffer<long>(cells.Length);
        KernelOutput<long> histogram = remote is null ? cells : (KernelOutput<long>)remote;
        for (int start = 0, band = 0; start < size.Pixels; start += bins.Length, band++)
        {
            if (band > 0)
            {
                cells.Clear();
                remote?.CopyFrom(cells);
            }

            int length = Math.Min(bins.Length, size.Pixels - start);
            for (int first = 0; first < count; first += OrbitsPerRun)
            {
                progress((band + ((double)first / count)) / bands);
                var uniforms = (first, size.Width, size.Height, start, length);
                orbits.Run(Math.Min(OrbitsPerRun, count - first), StepsPerOrbit, histogram, uniforms, cancellation);
            }

            remote?.CopyTo(cells);
            float pointsPerPixel = (float)((double)count * StepsPerOrbit / size.Pixels);
            tones.Run(bins.AsSpan(0, length), pixels.AsSpan(start, length), pointsPerPixel, cancellation);
        }

        return pixels;
    }

    private static string Game(string state, bool hasColour) => $"""
        def winter_start(int orbit, int first) :
            loop state = start(first + orbit) for i in 0..{SettlingSteps} : step(state)[0]

        def winter_step({state} state, int width, int height, int bandStart, int bandLength) :
            let
                {state} following, point{(hasColour ? ", colour" : "")} = step(state)
                offset = winter_render::binOf(winter_place(point), width, height) - bandStart
                bin = offset < bandLength ? offset : -1
            in
                (following, bin, winter_render::weights(winter_rgba({(hasColour ? "colour" : "true")})))
        """;

    private static string Toning(WinterFunction? tone) => $"""
        def winter_tone(winter_render::Bin bin, float pointsPerPixel) uint :
            let
                density = winter_render::density(bin, pointsPerPixel)
                colour = winter_render::meanColour(bin)
            in
                winter_render::packed(winter_rgba({tone?.Name ?? "winter_render::logTone"}(density,
                    {(tone?.Parameters is [_, { Type: "vector<double, 3>" }] ? "toDouble(colour)" : "colour")})))
        """;

    private readonly record struct Bin(long Hits, long Red, long Green, long Blue);
}
