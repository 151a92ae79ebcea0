using System.Text;
using Winter.Il;
using Winter.Lowering;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>A char, as a <see cref="Rune"/> or as a <see cref="char"/> if it fits one.</summary>
internal sealed class CharMarshaller(Type clrType) : Marshaller(TypeLayout.Of(PrimitiveType.Char), clrType)
{
    public override bool IsPlain => ClrType == typeof(Rune);

    public static int FromRune(Rune rune) => rune.Value;

    public static Rune ToRune(int codePoint) => Rune.TryCreate(codePoint, out var rune) ? rune : Rune.ReplacementChar;

    public static char ToChar(int codePoint) => codePoint <= char.MaxValue
        ? (char)codePoint
        : throw new OverflowException(Invariant($"U+{codePoint:X} does not fit a char. A Rune holds any character."));

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        [IsPlain ? Code.Call(typeof(CharMarshaller), nameof(FromRune), value) : value.As(typeof(int))];

    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        Code.Call(typeof(CharMarshaller), IsPlain ? nameof(ToRune) : nameof(ToChar), leaves[0]);
}
