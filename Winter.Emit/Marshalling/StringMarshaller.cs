using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>A string, which Winter holds as code points. Half of a surrogate pair becomes U+FFFD.</summary>
internal sealed class StringMarshaller() : Marshaller(ColumnLayout.String, typeof(string))
{
    public static int[] ToCodePoints(string text)
    {
        int[] codePoints = new int[text.Length];
        int count = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            codePoints[count++] = rune.Value;
        }

        return count == codePoints.Length ? codePoints : codePoints[..count];
    }

    public static int CountOf(int[] codePoints) => codePoints.Length;

    public static string ToText(int length, int[]? codePoints, ref RunState state, FaultSite site)
    {
        var all = new ReadOnlySpan<int>(codePoints, 0, length);
        long units = length;
        foreach (int codePoint in all)
        {
            units += codePoint > char.MaxValue ? 1 : 0;
        }

        state.Reserve(units * sizeof(char), site);
        try
        {
            return string.Create((int)Math.Min(units, int.MaxValue), all, Encode);
        }
        catch (OutOfMemoryException exception)
        {
            throw new WinterRuntimeException(FaultKind.AllocationLimit, site.Span, "the string is too long for .NET", exception);
        }
    }

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var codePoints = crossing.Il.Save(Code.Call(typeof(StringMarshaller), nameof(ToCodePoints), crossing.Il.NotNull(value)));
        return [Code.Call(typeof(StringMarshaller), nameof(CountOf), codePoints), codePoints];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        Code.Call(typeof(StringMarshaller), nameof(ToText), leaves[0], leaves[1].As(typeof(int[])), crossing.State!, crossing.Site());

    public override Datum[] Import(object? value, bool mayLend, ref RunState state, FaultSite site)
    {
        int[] codePoints = ToCodePoints((string)value!);
        return [new Datum((ulong)codePoints.Length), Datum.OfReference(codePoints)];
    }

    public override object? Export(Datum[] leaves, ref RunState state, FaultSite site) =>
        ToText((int)leaves[0].Bits, (int[]?)leaves[1].Reference, ref state, site);

    private static void Encode(Span<char> text, ReadOnlySpan<int> codePoints)
    {
        foreach (int codePoint in codePoints)
        {
            text = text[CharMarshaller.ToRune(codePoint).EncodeToUtf16(text)..];
        }
    }
}
