using Winter.Text;

namespace Winter.Runtime;

/// <summary>A place in compiled code that can fault.</summary>
/// <param name="kind">The fault that it raises.</param>
/// <param name="span">Its source.</param>
/// <param name="isUnsigned">Whether the value in its message is a <see cref="ulong"/>.</param>
internal sealed class FaultSite(FaultKind kind, TextSpan span, bool isUnsigned = false)
{
    public TextSpan Span { get; } = span;

    public WinterRuntimeException Fault(long value = 0, long bound = 0) =>
        WinterRuntimeException.For(kind, Span, isUnsigned ? (Int128)(ulong)value : value, bound);
}
