using Winter.Text;
using static System.FormattableString;

namespace Winter.Diagnostics;

/// <summary>Warnings of a number that is surely not what was meant, each with the fix and how to mean it.</summary>
internal static class NumberDiagnostics
{
    /// <summary>A longer operand is not worth repeating in a note.</summary>
    private const int MaxQuoted = 30;

    /// <summary>An operand as it is written, to stand in a suggestion.</summary>
    public static string Brief(TextSpan operand) =>
        operand.Text is { Length: > 0 and <= MaxQuoted } text && !text.Contains('\n') ? text.ToString() : "...";

    public static void ConstantOverflows(
        this DiagnosticBag bag, TextSpan span, object type, Int128 wrapped, string wider) => bag.Warning(
        "W2903",
        span,
        Invariant($"this overflows {type}, and wraps to {wrapped}"),
        new DiagnosticNote($"to compute it in a wider type, start from `{wider}`"),
        new DiagnosticNote("if it is meant to wrap, write one of the numbers in hexadecimal"));

    public static void FractionLost(
        this DiagnosticBag bag, TextSpan span, Int128? quotient, TextSpan dividend, Int128? written)
    {
        string fix = written is null
            ? $"convert first, as in `toDouble({Brief(dividend)})`"
            : Invariant($"divide by `{written}.0`");
        bag.Warning(
            "W2904",
            span,
            Invariant($"this integer division {(quotient is null ? "drops its fraction" : "gives ")}{quotient}")
                + " before it becomes floating point",
            new DiagnosticNote($"to keep the fraction, {fix}"),
            new DiagnosticNote(quotient == 0 && written is not null && dividend.Text is [>= '0' and <= '9', ..]
                ? "if zero is meant, write `0`"
                : "if the fraction is meant to go, convert the quotient with `toFloat` or `toDouble`"));
    }

    public static void XorIsNotPower(
        this DiagnosticBag bag, TextSpan span, TextSpan left, TextSpan right, Int128? basis, Int128? exponent)
    {
        string fix = basis == 10 && exponent is not null ? Invariant($"`1e{exponent}`")
            : basis == 2 && !(exponent < 0) ? $"`1 << {Brief(right)}` or `pow(2.0, {Brief(right)})`"
            : basis is not null ? Invariant($"`pow({basis}.0, {Brief(right)})`")
            : Invariant($"a product, or `pow(toDouble({Brief(left)}), {exponent})`");
        bag.Warning(
            "W2905",
            span,
            "`^` is exclusive or, not a power",
            new DiagnosticNote($"for the power, write {fix}"),
            new DiagnosticNote("if exclusive or is meant, write the number in hexadecimal"));
    }

    public static void NarrowArithmeticWraps(
        this DiagnosticBag bag, TextSpan span, object type, int bits, string use, string wider) => bag.Warning(
        "W2906",
        span,
        $"this is computed as {type}, and may wrap before {use}",
        new DiagnosticNote($"to compute it as int, as C and C# would, start from `{wider}`"),
        new DiagnosticNote($"if it is meant to wrap, mask it with `& 0x{new string('F', bits / 4)}`"));

    public static void ShiftPassesWidth(
        this DiagnosticBag bag, TextSpan span, object type, int bits, Int128 count, string wider) => bag.Warning(
        "W2907",
        span,
        Invariant($"{type} has {bits} bits, so this shifts by {count % bits} and not by {count}"),
        new DiagnosticNote(
            bits < 64 ? $"to shift a wider type, start from `{wider}`" : "no integer is wider; multiply a double"),
        new DiagnosticNote(Invariant($"if that is meant, mask the count with `& {bits - 1}`")));
}
