using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>What can be wrong between a formula and the host's types.</summary>
internal static class FormulaDiagnostics
{
    public static void UnreadableVariable(this DiagnosticBag bag, TextSpan span, string? clrType) => bag.Error(
        "W4060",
        span,
        clrType is null
            ? $"`{span.Text}` has no value: it is null"
            : $"`{span.Text}` has the .NET type {clrType}, which a formula cannot compute with");

    public static void UnfitResult(this DiagnosticBag bag, TextSpan span, object type, string clrType) =>
        bag.Error("W4061", span, $"the formula gives {type}, and the host needs the .NET type {clrType}");
}
