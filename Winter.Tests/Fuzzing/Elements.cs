using System.Runtime.CompilerServices;
using Winter.Ir;

namespace Winter.Tests.Fuzzing;

/// <summary>
/// The memory of one of a kernel's ports: elements laid out as a C# struct, with gaps that must stay untouched.
/// </summary>
internal sealed class Elements(int stride, int count)
{
    private const byte Unwritten = 0xA5;

    /// <summary>More than a whole batch would overrun by.</summary>
    private const int SpareElements = 65;

    private readonly byte[] bytes = Blank(stride * (count + SpareElements));

    public unsafe nint Address => (nint)Unsafe.AsPointer(ref bytes[0]);

    public bool IsBlank => !bytes.AsSpan().ContainsAnyExcept(Unwritten);

    /// <summary>The offset of each field in an element, and the size of the element.</summary>
    public static (int[] Offsets, int Stride) Arrange(IrType[] fields)
    {
        int end = 0;
        int[] offsets = Array.ConvertAll(fields, field =>
            (end = Align(end, field.ElementBytes) + field.ElementBytes) - field.ElementBytes);
        return (offsets, Align(end, fields.Max(field => field.ElementBytes)));
    }

    /// <summary>
    /// The value in the low bytes of a word. A bool that is neither 0 nor 1 stays so, and equals nothing.
    /// </summary>
    public static Datum Read(IrType type, ulong word) => Datum.Wrap(type.IsBool ? Kind.U8 : type.Kind, word);

    public void Put(int index, int offset, IrType type, Datum value) =>
        BitConverter.GetBytes(value.Bits).AsSpan(0, type.ElementBytes).CopyTo(bytes.AsSpan((index * stride) + offset));

    public Datum Get(int index, int offset, IrType type) =>
        Read(type, BitConverter.ToUInt64(bytes, (index * stride) + offset));

    /// <summary>Blanks an element that has been read, so that whatever is left in the end was written astray.</summary>
    public void Discard(int index) => bytes.AsSpan(index * stride, stride).Fill(Unwritten);

    private static int Align(int offset, int size) => (offset + size - 1) / size * size;

    private static byte[] Blank(int length)
    {
        byte[] blank = GC.AllocateUninitializedArray<byte>(length, pinned: true);
        Array.Fill(blank, Unwritten);
        return blank;
    }
}
