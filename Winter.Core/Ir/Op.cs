namespace Winter.Ir;

/// <summary>
/// The primitives that every back end implements. Unless a member says otherwise its operands and its result share one
/// type. Integers wrap; floats follow IEEE 754. Indices and lengths are I32.
/// </summary>
internal enum Op : byte
{
    Add,
    Sub,
    Mul,

    /// <summary>An integer divisor is not zero; the quotient truncates, and <c>MinValue / -1</c> wraps.</summary>
    Div,

    /// <summary>What <see cref="Div"/> leaves over, for integers.</summary>
    Rem,

    /// <summary>The high half of the full product of two 32- or 64-bit integers.</summary>
    MulHigh,
    Neg,

    /// <summary>Clears a float's sign.</summary>
    Abs,

    /// <summary><c>a &lt; b ? a : b</c>.</summary>
    Min,

    /// <summary><c>a &gt; b ? a : b</c>.</summary>
    Max,
    Sqrt,
    Floor,
    Ceil,
    And,
    Or,
    Xor,
    Not,

    /// <summary>The count is masked to the width of the type.</summary>
    Shl,

    /// <summary>
    /// Arithmetic for signed types, logical for unsigned. The count is masked to the width of the type.
    /// </summary>
    Shr,

    /// <summary>The comparisons give a bool. With a NaN, only <see cref="Ne"/> is true.</summary>
    Eq,
    Ne,
    Lt,
    Le,

    /// <summary>(condition, whenTrue, whenFalse).</summary>
    Select,

    /// <summary>
    /// Between numeric scalars. Integers wrap, floats round to nearest, float to integer saturates and NaN gives 0.
    /// </summary>
    Convert,

    /// <summary>Between a float and an integer of the same width.</summary>
    BitCast,

    /// <summary>(a, b, c) gives <c>a * b + c</c> of floats, rounded once.</summary>
    Fma,

    /// <summary>(elements...) gives a vector.</summary>
    Pack,

    /// <summary>(vector, constant index) gives an element.</summary>
    Extract,

    /// <summary>Replaces each NaN in a vector of floats by .NET's own.</summary>
    Canonicalize,

    /// <summary>
    /// (length) gives a fresh buffer of zeros. The length is from 0 to <see cref="Primitives.MaxLength"/>.
    /// </summary>
    New,

    /// <summary>(buffer, length) gives a fresh buffer with the first elements of the old.</summary>
    Copy,

    /// <summary>
    /// (buffer or slot, index). The index is in range. From a buffer of objects, any reference type may be loaded.
    /// </summary>
    Load,

    /// <summary>(buffer) gives how many elements may be loaded, which is no fewer than its array has.</summary>
    Capacity,

    /// <summary>
    /// (buffer, index, value) writes in place and gives the same buffer. The operand must be fresh, which is to say
    /// that it comes from <see cref="New"/> or <see cref="Copy"/> in this function by way of stores, loops and
    /// branches, and must not be used again.
    /// </summary>
    Store,

    /// <summary>
    /// (target, targetStart, source, sourceStart, count) stores a run of elements, as <see cref="Store"/> does one.
    /// </summary>
    Blit,

    /// <summary>(constant length) gives a slot, whose elements are undefined until stored.</summary>
    Slot,

    /// <summary>(slot, index, value). The index is in range.</summary>
    StoreSlot,

    /// <summary>(scalars and references...) gives an object that holds them.</summary>
    Box,

    /// <summary>
    /// (box) gives all that it holds. The result types are the operand types of its <see cref="Box"/>.
    /// </summary>
    Unbox,

    /// <summary>
    /// (captures...) gives an object. The callee's parameters are the captures, then the arguments; none is a vector.
    /// </summary>
    Closure,

    /// <summary>(arguments...) calls <see cref="Instruction.Callee"/>.</summary>
    Call,

    /// <summary>(closure, arguments...).</summary>
    CallClosure,

    /// <summary>(arguments...) calls <see cref="Instruction.Host"/>.</summary>
    CallHost,

    /// <summary>(condition) runs one of two regions, and gives what that yields.</summary>
    If,

    /// <summary>
    /// (initial values...) runs its body again and again. The body's parameters start as the operands and continue
    /// as what it yields. The results come from the <see cref="ExitUnless"/> that ends the loop.
    /// </summary>
    Loop,

    /// <summary>
    /// (start, end, length) runs its body for each integer from the start up to the end, in order, and gives a fresh
    /// buffer for each value that the body yields. The body's one parameter is that integer, the <i>item</i>, and the
    /// length is the number of items. No back end meets this: <see cref="MapExpansion"/> makes it a loop.
    /// </summary>
    Map,

    /// <summary>
    /// (condition, results...) ends the loop if the condition is false. It stands directly in the loop's body.
    /// </summary>
    ExitUnless,

    /// <summary>
    /// (condition, integers for the message...) raises <see cref="Instruction.Fault"/> if the condition is false.
    /// </summary>
    Check,

    /// <summary>
    /// (count, turns left, a buffer and a start for each target, uniforms...) asks for the <see cref="LaneWork"/> of
    /// each index below the count. It gives whether that was done, and scratch buffers with the results that have no
    /// target, which last until the next one. A back end may always refuse, even after it has written to the targets,
    /// and does so rather than fault.
    /// </summary>
    Spread,

    /// <summary>(constant I64) spends that much of the step budget.</summary>
    Step,

    /// <summary>(I64) spends that many bytes of the allocation budget.</summary>
    Reserve,

    /// <summary>Gives cancellation, the timeout and a full heap a chance to stop the call.</summary>
    Poll,

    /// <summary>
    /// Stops the call if it is cancelled, or another element of its kernel has faulted. It only reads flags.
    /// </summary>
    Heed,

    /// <summary>Faults if the stack is nearly full.</summary>
    GuardStack,

    /// <summary>
    /// (index, I64 amount) adds to one bin of the running kernel's histogram, and ends the run if that overflows. The
    /// index is in range, and the amount has at most 52 bits and a sign.
    /// </summary>
    Accumulate,

    /// <summary>(index, I64 bits) hands both to the host, which adds them to the running kernel's histogram.</summary>
    Deposit,
}
