using Winter.Text;
using static System.FormattableString;

namespace Winter;

/// <summary>Why a running Winter function was stopped.</summary>
public enum FaultKind
{
    /// <summary>An index lay outside its array, vector or string.</summary>
    IndexOutOfRange,

    /// <summary>An integer was divided by zero.</summary>
    DivisionByZero,

    /// <summary>A varray or a string was to have a negative or an impossibly large size.</summary>
    InvalidSize,

    /// <summary>Recursion went too deep for the thread's stack.</summary>
    StackOverflow,

    /// <summary>The call used up its step budget.</summary>
    StepLimit,

    /// <summary>The call used up its allocation budget, or the process had no memory for it.</summary>
    AllocationLimit,

    /// <summary>The call ran past its timeout.</summary>
    Timeout,

    /// <summary>A host function threw the inner exception.</summary>
    HostFunction,

    /// <summary>
    /// A member of the host's enum that no <see cref="int"/> holds reached <c>toInt</c>, or a <c>match</c> that has no
    /// arm for it.
    /// </summary>
    WideEnumMember,

    /// <summary>The weights of a histogram have a sum that its <see cref="long"/> bins cannot hold.</summary>
    SumOutOfRange = 14,

    /// <summary>The least or the greatest element of an empty collection was asked for.</summary>
    EmptyCollection = 29,
}

/// <summary>A fault in running Winter code. The program stays usable after it.</summary>
public sealed class WinterRuntimeException : Exception
{
    internal WinterRuntimeException(FaultKind kind, TextSpan span, string reason, Exception? inner = null)
        : base(null, inner)
    {
        Kind = kind;
        Span = span;
        Reason = reason;
    }

    /// <summary>Why the function was stopped.</summary>
    public FaultKind Kind { get; }

    /// <summary>The source that was running.</summary>
    public SourceLocation Location => field ??= Span.ToLocation();

    /// <summary>In a kernel, the element whose computation faulted; in a grid, <c>y * width + x</c>.</summary>
    public long? ElementIndex { get; internal set; }

    /// <summary>The fault in the form of a compiler's error, for showing beside its source line.</summary>
    public Diagnostic Diagnostic => new(
        DiagnosticSeverity.Error,
        Invariant($"W{9001 + (int)Kind}"),
        ElementIndex is { } index ? Invariant($"{Reason} (at element {index})") : Reason,
        Location,
        []);

    /// <inheritdoc/>
    public override string Message => Diagnostic.ToString();

    internal TextSpan Span { get; }

    internal string Reason { get; }

    /// <summary>
    /// The fault for a failed check or a spent budget. An index comes with the length that it missed; an invalid size
    /// comes alone.
    /// </summary>
    internal static WinterRuntimeException For(
        FaultKind kind, TextSpan span, Int128 value = default, Int128 bound = default) =>
        new(kind, span, kind switch
        {
            FaultKind.IndexOutOfRange => Invariant($"index {value} is out of range: the length is {bound}"),
            FaultKind.DivisionByZero => "integer division by zero",
            FaultKind.InvalidSize => Invariant($"the size {value} is {(value < 0 ? "negative" : "too large")}"),
            FaultKind.StackOverflow => "the calls are nested too deeply for the stack",
            FaultKind.StepLimit => "the step budget is used up",
            FaultKind.AllocationLimit => "the allocation budget is used up",
            FaultKind.Timeout => "the time limit has passed",
            FaultKind.EmptyCollection => "the collection is empty",
            FaultKind.WideEnumMember =>
                "the enum's member is too large for an int: it needs `toInt64` or `toUInt64`, or an arm in the `match`",
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        });
}
