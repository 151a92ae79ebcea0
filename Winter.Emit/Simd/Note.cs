using Winter.Text;

namespace Winter.Simd;

/// <summary>A slow place in a kernel, for its report. A <i>fallback</i> runs in scalar code, lane by lane.</summary>
internal sealed record Note(TextSpan Span, string Reason, bool IsFallback);
