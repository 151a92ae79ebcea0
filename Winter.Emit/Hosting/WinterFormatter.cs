using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Text;

namespace Winter;

/// <summary>
/// Lays out Winter source as <c>winter fmt</c> does. Only the space between tokens and comments changes, and
/// formatting the result changes nothing. Names and types are not checked, and imports are not read.
/// </summary>
public static class WinterFormatter
{
    /// <summary>Gives the formatted text, with the line ending that most of the source's lines have.</summary>
    /// <exception cref="WinterCompileException">The source has a syntax error.</exception>
    public static string Format(WinterSource source)
    {
        ArgumentNullException.ThrowIfNull(source);
        var diagnostics = new DiagnosticBag();
        return Formatter.Format(source.Source, diagnostics) ?? throw new WinterCompileException(diagnostics.Items);
    }

    /// <summary>Formats the contents of a file, and keeps its encoding and its byte-order mark.</summary>
    /// <param name="name">What diagnostics call the file.</param>
    /// <param name="bytes">The file, in any encoding that <see cref="WinterSource.FromBytes"/> knows.</param>
    /// <exception cref="WinterCompileException">The file has a syntax error, or mixes encodings.</exception>
    public static byte[] Format(string name, ReadOnlySpan<byte> bytes)
    {
        var source = WinterSource.FromBytes(name, bytes);
        string text = Format(source);
        if ((text == source.Text ? bytes.ToArray() : SourceDecoder.EncodeLike(bytes, text)) is { } formatted)
        {
            return formatted;
        }

        var diagnostics = new DiagnosticBag();
        diagnostics.MixedEncodings(new TextSpan(source.Source, 0, 0));
        throw new WinterCompileException(diagnostics.Items);
    }
}
