using Winter.Text;
using static System.FormattableString;

namespace Winter.Diagnostics;

/// <summary>W3xxx: what strict mode refuses, and why a function has no static cost.</summary>
internal static class ProofDiagnostics
{
    private const string UseALoop = "write it with `loop`, `iterate` or `fold` instead";

    public static void Recursion(this DiagnosticBag bag, TextSpan span, string callee) => bag.Error(
        "W3001",
        span,
        $"strict mode does not allow recursion, and this use of {Quoting.Code(callee)} leads back to itself",
        new DiagnosticNote(UseALoop));

    public static void SelfApplication(this DiagnosticBag bag, TextSpan span, string type) => bag.Error(
        "W3002",
        span,
        $"strict mode does not allow recursion, and a {Quoting.Code(type)} can be given itself as an argument",
        new DiagnosticNote(UseALoop));

    public static void UnprovenIndex(this DiagnosticBag bag, TextSpan span, bool mayBeNegative, long? length)
    {
        string risk = mayBeNegative ? "negative" : length is null ? "too large" : Invariant($"{length} or more");
        bag.Error(
            "W3003",
            span,
            $"strict mode cannot prove that this index is in range: it may be {risk}",
            new DiagnosticNote("guard it in this function, with `inBounds(a, i)` or `i >= 0 && i < length(a)`"));
    }

    public static void UnprovenDivisor(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W3004",
        span,
        "strict mode cannot prove that this divisor is not zero",
        new DiagnosticNote("guard it in this function, as in `if y != 0 then x / y else ...`"));

    public static void UnboundedLoop(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W3010",
        span,
        "no constant bounds the number of times that this loop runs",
        new DiagnosticNote(
            "stop it when a counter reaches a constant, as in `i < n && i < 1000`, or use `for i in 0..1000`"));

    public static void UnboundedRecursion(this DiagnosticBag bag, TextSpan span, string callee) => bag.Error(
        "W3011",
        span,
        $"{Quoting.Code(callee)} is recursive, so nothing bounds its cost",
        new DiagnosticNote(UseALoop));

    public static void UnknownCallee(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W3012", span, "the function that is called here is not known until the program runs, so neither is its cost");

    public static void UnboundedAllocation(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W3013",
        span,
        "no constant bounds the size of the varray or string that is made here",
        new DiagnosticNote("limit its length, as in `min(n, 1000)`"));
}
