using System.Runtime.InteropServices;
using Winter.Ir;

namespace Winter.Runtime;

/// <summary>The operands of one <see cref="Op.Deposit"/>, as they lie in the memory of any device.</summary>
[StructLayout(LayoutKind.Explicit, Size = Bytes)]
internal readonly struct Deposit(int index, long bits)
{
    public const int Bytes = 16;
    public const int OffsetOfBits = 8;

    [FieldOffset(0)]
    public readonly int Index = index;

    [FieldOffset(OffsetOfBits)]
    public readonly long Bits = bits;
}
