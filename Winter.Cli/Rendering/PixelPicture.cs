using System.Drawing;

namespace Winter.Cli.Rendering;

/// <summary>A picture given by a function from a place to a colour.</summary>
internal sealed class PixelPicture : Picture
{
    /// <summary>Enough for a smooth progress bar, and few enough that cores seldom wait at the end of a band.</summary>
    private const int MaxBands = 24;

    private const int MinBandPixels = 1 << 16;

    private readonly GridKernel<uint> kernel;

    public PixelPicture(Adapter adapter, IReadOnlyList<WinterFunction> overloads, KernelOptions options)
    {
        var joined = overloads
            .SelectMany(function => Bodies(function, adapter.Program))
            .Select(body => adapter.TryCompile($"""
                def winter_pixel(int column, int row, int width, int height, int samples) uint :
                    winter_render::packed({body})
                """))
            .FirstOrDefault(program => program is not null) ?? throw adapter.Refuse(overloads[0]);
        kernel = joined.GetGridKernel<uint>("winter_pixel", options);
    }

    public override Kernel Kernel => kernel;

    public override int DefaultSamples => 4;

    public override uint[] Draw(PictureSize size, int samples, Action<double> progress, CancellationToken cancellation)
    {
        using var onDevice = kernel.Device.CreateBuffer<uint>(size.Pixels);
        int rows = Math.Max(size.Height / MaxBands, MinBandPixels / size.Width) + 1;
        for (int top = 0; top < size.Height; top += rows)
        {
            var band = new Rectangle(0, top, size.Width, Math.Min(rows, size.Height - top));
            kernel.Run(size.Width, size.Height, band, onDevice, size.Width, size.Height, samples, cancellation);
            progress((double)band.Bottom / size.Height);
        }

        uint[] pixels = new uint[size.Pixels];
        onDevice.CopyTo(pixels);
        return pixels;
    }

    /// <summary>
    /// The colour of one pixel as an expression, in each convention that the function's parameters may fit.
    /// </summary>
    private static string[] Bodies(WinterFunction function, WinterProgram program)
    {
        string real = program.Options.RealIsDouble ? "double" : "float";
        return (string[])[.. function.Parameters.Select(parameter => parameter.Type)] switch
        {
            _ when function.IsGeneric => [Sampled(real, "x, y"), Sampled(real, "[x, y]v"), Counted(2), Counted(4)],
            (["int", "int"] or ["int", "int", "int", "int"]) and var all => [Counted(all.Length)],
            [("float" or "double") and var first, var second] when first == second => [Sampled(first, "x, y")],
            [var point] => [Sampled(IsDouble(point) ? "double" : "float", PointOf(point))],
            _ => [],
        };

        bool IsDouble(string point) => point.Contains("<double", StringComparison.Ordinal)
            || program.Types.Any(type => type.Name == point && type.Fields is [{ Type: "double" }, ..]);

        string Colour(string arguments) => $"winter_rgba({function.Name}({arguments}))";

        string Counted(int arguments) => Colour(arguments == 2 ? "column, row" : "column, row, width, height");

        string Sampled(string precision, string arguments) => $$"""
            winter_render::averaged(samples, \(float right, float down) ->
                let
                    {{precision}} zero = 0
                    x = winter_render::across(column, right, width, height, zero)
                    y = winter_render::upwards(row, down, width, height, zero)
                in
                    {{Colour(arguments)}})
            """;
    }

    private static string PointOf(string type) => type.Split('<')[0] switch
    {
        "vector" => "[x, y]v",
        "array" => "[x, y]a",
        "tuple" => "(x, y)",
        var constructor => $"{constructor}(x, y)",
    };
}
