using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>What can be wrong with an interpolated string.</summary>
internal static class TextDiagnostics
{
    public static void CannotInterpolate(this DiagnosticBag bag, TextSpan span, object type) => bag.Error(
        "W2150",
        span,
        $"a value of type {type} cannot be written into a string",
        new DiagnosticNote($"write its parts, or define toString({type})"));

    public static void UnpairedBrace(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W2151",
        span,
        $"this `{span.Text}` has no partner in its string",
        new DiagnosticNote($"for the brace itself, write `{span.Text}{span.Text}`"));
}
