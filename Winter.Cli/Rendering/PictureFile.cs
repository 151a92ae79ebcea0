using System.Runtime.InteropServices;
using StbImageWriteSharp;
using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>A PNG file, which is only ever replaced whole.</summary>
internal sealed class PictureFile
{
    private const uint Opaque = 0xFF00_0000;

    private readonly WholeFile file;

    /// <summary>Makes sure that the file can be written, before any work is spent on what goes into it.</summary>
    /// <param name="path">The picture.</param>
    /// <param name="program">The path of the source, which the picture must not replace.</param>
    public PictureFile(string path, string program)
    {
        Name = path;
        file = new WholeFile(path);
        string? objection = Directory.Exists(path) ? "it is a folder"
            : !IsPng(path) ? "the name of a picture must end in .png"
            : !IsPng(file.Target) ? $"it is a link to `{file.Target}`, which is no picture"
            : file.Is(program) ? "it is the program itself"
            : null;
        if (objection is not null)
        {
            throw file.Unwritable(objection);
        }

        file.Try();
    }

    public string Name { get; }

    /// <summary>Each pixel has red in its lowest byte, and alpha in its highest.</summary>
    public void Write(uint[] pixels, PictureSize size, CancellationToken cancellation)
    {
        using var png = new MemoryStream();
        var (bytes, layout) = Array.TrueForAll(pixels, pixel => pixel >= Opaque)
            ? (WithoutAlpha(pixels), ColorComponents.RedGreenBlue)
            : (MemoryMarshal.AsBytes(pixels.AsSpan()).ToArray(), ColorComponents.RedGreenBlueAlpha);

        // A large picture takes seconds to compress, and the encoder cannot be stopped.
        Task.Run(() => new ImageWriter().WritePng(bytes, size.Width, size.Height, layout, png), cancellation)
            .WaitAsync(cancellation).GetAwaiter().GetResult();
        file.Write(png.WriteTo);
    }

    private static bool IsPng(string path) => path.EndsWith(".png", StringComparison.OrdinalIgnoreCase);

    private static byte[] WithoutAlpha(uint[] pixels)
    {
        byte[] bytes = new byte[pixels.Length * 3];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)(pixels[i / 3] >> (i % 3 * 8));
        }

        return bytes;
    }
}
