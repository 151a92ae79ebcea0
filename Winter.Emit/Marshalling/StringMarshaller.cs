using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>A string, which Winter holds as code points. Half of a surrogate pair becomes U+FFFD.</summary>
internal sealed class StringMarshaller() : Marshaller(ColumnLayout.String, typeof(string))
{
    public static int[] ToCodePoints(string text, ref RunState state, FaultSite site)
    {
        int[] codePoints = Elements.NewInput<int>(text.Length, ref state, site);
        int count = WidenLeadingUnits(text, codePoints);
        foreach (var rune in text.AsSpan(count).EnumerateRunes())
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
            throw new WinterRuntimeException(
                FaultKind.AllocationLimit, site.Span, "the string is too long for .NET", exception);
        }
    }

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var text = crossing.Il.NotNull(value);
        var codePoints = crossing.Il.Save(
            Code.Call(typeof(StringMarshaller), nameof(ToCodePoints), text, crossing.State!, crossing.Site()));
        return [Code.Call(typeof(StringMarshaller), nameof(CountOf), codePoints), codePoints];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        Code[] arguments = [leaves[0], leaves[1].As(typeof(int[])), crossing.State!, crossing.Site()];
        return Code.Call(typeof(StringMarshaller), nameof(ToText), arguments);
    }

    public override Datum[] Import(object? value, bool mayLend, ref RunState state, FaultSite site)
    {
        int[] codePoints = ToCodePoints((string)value!, ref state, site);
        return [new Datum((ulong)codePoints.Length), Datum.OfReference(codePoints)];
    }

    public override object? Export(Datum[] leaves, ref RunState state, FaultSite site) =>
        ToText((int)leaves[0].Bits, (int[]?)leaves[1].Reference, ref state, site);

    /// <summary>
    /// Copies whole vectors of UTF-16 units for as long as each is a code point, and gives their number.
    /// </summary>
    private static int WidenLeadingUnits(string text, Span<int> codePoints)
    {
        const ushort SurrogateMask = 0xF800, Surrogate = 0xD800;
        var units = MemoryMarshal.Cast<char, ushort>(text);
        int width = Vector128<ushort>.Count;
        int done = 0;
        while (done < units.Length && units.Length >= width)
        {
            // The last vector overlaps the one before it.
            int start = Math.Min(done, units.Length - width);
            var some = Vector128.Create(units[start..]);
            if (Vector128.EqualsAny(some & Vector128.Create(SurrogateMask), Vector128.Create(Surrogate)))
            {
                break;
            }

            var (lower, upper) = Vector128.Widen(some);
            lower.AsInt32().CopyTo(codePoints[start..]);
            upper.AsInt32().CopyTo(codePoints[(start + (width / 2))..]);
            done = start + width;
        }

        return done;
    }

    private static void Encode(Span<char> text, ReadOnlySpan<int> codePoints)
    {
        foreach (int codePoint in codePoints)
        {
            text = text[CharMarshaller.ToRune(codePoint).EncodeToUtf16(text)..];
        }
    }
}
