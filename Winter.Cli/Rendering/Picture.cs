using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>A program that draws, with the kernels that are made of it.</summary>
internal abstract class Picture
{
    public const string DefaultEntry = "pixel";

    /// <summary>What a program is told when it follows neither convention.</summary>
    public static readonly string[] Conventions =
    [
        "a pixel function is `def pixel(float x, float y) Colour`, or has doubles, or one point",
        "to count in pixels, it is `def pixel(int x, int y) Colour`, with `int width, int height` if wanted",
        "a flame is `def start(int orbit) State` and `def step(State s) tuple<State, Point, Colour>`",
        "a flame may have `def tone(float density, vector<float, 3> colour) Colour`",
        "a Point is a vector, tuple or struct of 2 numbers",
        "a Colour is a vector, tuple or struct of 3 or 4 numbers, or a float (grey), an int (0xRRGGBB) or a bool",
    ];

    /// <summary>The functions of Picture.win. A program to draw must be compiled with this as its library.</summary>
    public static WinterProgram Library => field ??= CompileLibrary();

    /// <summary>The kernel that does the work.</summary>
    public abstract Kernel Kernel { get; }

    public abstract int DefaultSamples { get; }

    /// <summary>Whether a program has functions with the names of either convention.</summary>
    public static bool IsIn(WinterProgram program) =>
        program.Functions.Any(function => function.Name == DefaultEntry) || FlamePicture.IsFlame(program);

    /// <param name="program">Compiled on top of <see cref="Library"/>.</param>
    /// <param name="file">The name of its source.</param>
    /// <param name="entry">The pixel function, if the user named one.</param>
    /// <param name="options">Where it is to be drawn.</param>
    public static Picture Of(WinterProgram program, string file, string? entry, KernelOptions options)
    {
        var adapter = new Adapter(program, file);
        return adapter.Named(entry ?? DefaultEntry) is [_, ..] overloads ? new PixelPicture(adapter, overloads, options)
            : entry is null && FlamePicture.IsFlame(program) ? new FlamePicture(adapter, options)
            : throw UnfitProgramException.NoPicture(file, entry ?? DefaultEntry, Conventions);
    }

    /// <summary>Gives the pixels row by row from the top, each with red in its lowest byte.</summary>
    public abstract uint[] Draw(PictureSize size, int samples, Action<double> progress, CancellationToken cancellation);

    private static WinterProgram CompileLibrary()
    {
        using var text = new StreamReader(typeof(Picture).Assembly.GetManifestResourceStream("Picture.win")!);
        return WinterProgram.Compile([new WinterSource("<render>", text.ReadToEnd())]);
    }
}
