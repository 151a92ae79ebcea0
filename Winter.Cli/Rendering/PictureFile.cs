using System.Runtime.InteropServices;
using StbImageWriteSharp;
using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>A PNG file that is only ever replaced whole: a picture is written beside it, and then renamed.</summary>
internal sealed class PictureFile
{
    private const uint Opaque = 0xFF00_0000;

    private readonly string target;

    /// <summary>Makes sure that the file can be written, before any work is spent on what goes into it.</summary>
    public PictureFile(string path)
    {
        Name = path;
        if (Directory.Exists(path) || !path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw Unwritable(Directory.Exists(path) ? "it is a folder" : "the name of a picture must end in .png");
        }

        // Renaming would replace a link, where writing goes through it.
        var file = new FileInfo(path);
        target = file.FullName;
        WithDraft(_ => { }, _ => { });
        target = file.LinkTarget is null ? target : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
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
        WithDraft(png.WriteTo, draft => File.Move(draft, target, overwrite: true));
    }

    private static byte[] WithoutAlpha(uint[] pixels)
    {
        byte[] bytes = new byte[pixels.Length * 3];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)(pixels[i / 3] >> (i % 3 * 8));
        }

        return bytes;
    }

    private void WithDraft(Action<Stream> write, Action<string> use)
    {
        string draft = Path.Join(Path.GetDirectoryName(target), $".winter-{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            use(draft);
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unwritable(
                problem is FileNotFoundException ? "the folder takes no files" : FileProblem.Reason(problem));
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private UsageException Unwritable(string reason) => new($"cannot write `{Name}`: {reason}");
}
