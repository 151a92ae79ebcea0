using Winter.Il;

namespace Winter.Simd;

/// <summary>Narrow integers that are extended from their low bits. A store needs only those bits.</summary>
internal sealed class Wrapped(Code extended, Code bits) : Code(extended.Type, [extended], null)
{
    private Code Bits { get; } = bits;

    public static Code LowBits(Code vector) => vector is Wrapped wrapped ? wrapped.Bits : vector;
}
