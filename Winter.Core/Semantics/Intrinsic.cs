namespace Winter.Semantics;

/// <summary>
/// The operations that cannot be written in Winter. In the typings below, N is any number, I any integer, F a float or
/// a double, and J an integer type that may differ from I. A star, as in N*, also allows a vector of such, taken
/// elementwise; all the starred types of one use have the same length. Integers wrap.
/// </summary>
internal enum Intrinsic
{
    /// <summary>(N*, N*) N*.</summary>
    Add,

    /// <summary>(N*, N*) N*.</summary>
    Subtract,

    /// <summary>(N*, N*) N*.</summary>
    Multiply,

    /// <summary>(F*, F*, F*) F*. The product of the first two plus the third, rounded once.</summary>
    MultiplyAdd,

    /// <summary>(N*, N*) N*. Integers truncate, <c>MinValue / -1</c> wraps, and a zero divisor is a fault.</summary>
    Divide,

    /// <summary>
    /// (I, I) I. What <see cref="Divide"/> leaves, with the dividend's sign. A zero divisor is a fault.
    /// </summary>
    Remainder,

    /// <summary>(I, I) I. The Euclidean remainder, which is never negative. A zero divisor is a fault.</summary>
    Modulo,

    /// <summary>(N*) N*. For a float it flips the sign, of zero too.</summary>
    Negate,

    /// <summary>(bool) bool, or (I*) I* with every bit flipped.</summary>
    Not,

    /// <summary>(I*, I*) I*, or (bool, bool) bool with both operands evaluated.</summary>
    And,

    /// <summary>As <see cref="And"/>.</summary>
    Or,

    /// <summary>As <see cref="And"/>.</summary>
    Xor,

    /// <summary>(I, I) I. The count is masked to the width.</summary>
    ShiftLeft,

    /// <summary>(I, I) I. The count is masked to the width, and a signed type keeps its sign.</summary>
    ShiftRight,

    /// <summary>(T, T) bool for any T that holds no function. Structural; NaN is equal to nothing.</summary>
    Equal,

    /// <summary>The negation of <see cref="Equal"/>.</summary>
    NotEqual,

    /// <summary>(T, T) bool for a number, a char or an enum. False if either is NaN.</summary>
    Less,

    /// <summary>As <see cref="Less"/>.</summary>
    LessOrEqual,

    /// <summary>As <see cref="Less"/>.</summary>
    Greater,

    /// <summary>As <see cref="Less"/>.</summary>
    GreaterOrEqual,

    /// <summary>
    /// (N*) to another N*, the node's type; or a char or an enum to <c>int</c>. Narrowing wraps, a float becomes an
    /// integer by truncating and saturating with NaN as 0, and anything becomes a float by rounding to nearest.
    /// </summary>
    Convert,

    /// <summary>(float) uint, (double) uint64, and the reverse. The raw bits, a NaN's too.</summary>
    BitCast,

    /// <summary>(F*) F*.</summary>
    Sqrt,

    /// <summary>(F*) F*.</summary>
    Floor,

    /// <summary>(F*) F*.</summary>
    Ceiling,

    /// <summary>(N*) N*. For a float it clears the sign; <c>MinValue</c> stays as it is.</summary>
    Abs,

    /// <summary>(N*, N*) N*. <c>a &lt; b ? a : b</c>.</summary>
    Min,

    /// <summary>(N*, N*) N*. <c>a &gt; b ? a : b</c>.</summary>
    Max,

    /// <summary>(I, I) I for 32 and 64 bits. The upper half of the full product.</summary>
    MultiplyHigh,

    /// <summary>(bool, T, T) T for a number or a bool. Both values are evaluated.</summary>
    Select,

    /// <summary>(varray or string) int64. Every other length is a literal.</summary>
    Length,

    /// <summary>(array, varray, vector or string, J) element. An index out of range is a fault.</summary>
    Index,

    /// <summary>(array, J) element, for library code that knows the index to be in range.</summary>
    IndexUnchecked,

    /// <summary>(array, varray, vector or string, J) bool.</summary>
    InBounds,

    /// <summary>
    /// (array, varray or vector, J, element) a copy with one element replaced. A bad index is a fault.
    /// </summary>
    Update,

    /// <summary>(T, J) varray of T. That many copies; a count that is negative or too large is a fault.</summary>
    MakeVArray,

    /// <summary>(string, string) string.</summary>
    Concatenate,

    /// <summary>(char) string.</summary>
    CharToString,

    /// <summary>(T) another type that has the same leaves, as a string and a varray of chars do.</summary>
    Reinterpret,

    /// <summary>(varray) the same varray. An empty one is a fault.</summary>
    NonEmpty,

    /// <summary>(opaque) int64. The bits of the pointer.</summary>
    OpaqueBits,

    /// <summary>(vector, int, int, ...) a vector of the chosen elements. The indices are valid literals.</summary>
    Shuffle,
}
