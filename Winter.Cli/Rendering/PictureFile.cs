using System.Runtime.InteropServices;
using StbImageWriteSharp;
using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>A PNG file that is only ever replaced whole: a picture is written beside it, and then renamed.</summary>
internal sealed class PictureFile
{
    private const uint Opaque = 0xFF00_0000;

    /// <summary>Where the name's links end, since renaming would replace a link and not go through it.</summary>
    private readonly string target;

    /// <summary>Makes sure that the file can be written, before any work is spent on what goes into it.</summary>
    /// <param name="path">The picture.</param>
    /// <param name="program">The path of the source, which the picture must not replace.</param>
    public PictureFile(string path, string program)
    {
        Name = path;
        if (Directory.Exists(path) || !IsPng(path))
        {
            throw Unwritable(Directory.Exists(path) ? "it is a folder" : "the name of a picture must end in .png");
        }

        try
        {
            target = Followed(path);
            if (Objection(program) is { } objection)
            {
                throw Unwritable(objection);
            }
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unwritable(FileProblem.Reason(problem));
        }

        WithDraft(_ => { }, _ => { });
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
        WithDraft(png.WriteTo, Install);
    }

    private static bool IsPng(string path) => path.EndsWith(".png", StringComparison.OrdinalIgnoreCase);

    private static string Followed(string path) => new FileInfo(path) is var file && file.LinkTarget is null
        ? file.FullName
        : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;

    private static byte[] WithoutAlpha(uint[] pixels)
    {
        byte[] bytes = new byte[pixels.Length * 3];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)(pixels[i / 3] >> (i % 3 * 8));
        }

        return bytes;
    }

    private string? Objection(string program) =>
        !IsPng(target) ? $"it is a link to `{target}`, which is no picture"
        : File.Exists(program) && Followed(program) == target ? "it is the program itself"
        : IsNewOrOrdinary() ? null
        : "it is not an ordinary file";

    /// <summary>Renaming asks only the folder's leave, so the file's own is asked by opening it.</summary>
    private bool IsNewOrOrdinary()
    {
        try
        {
            using var old = new FileStream(target, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            return old.CanSeek;
        }
        catch (FileNotFoundException)
        {
            return true;
        }
    }

    private void Install(string draft)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }

        File.Move(draft, target, overwrite: true);
    }

    private void WithDraft(Action<Stream> write, Action<string> use)
    {
        using var reprieve = new Reprieve();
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
