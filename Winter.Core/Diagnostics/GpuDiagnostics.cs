using Winter.Text;
using static System.FormattableString;

namespace Winter.Diagnostics;

/// <summary>A construct in a kernel, and the calls that lead to it, innermost first.</summary>
internal sealed record KernelPlace(TextSpan Span, IReadOnlyList<DiagnosticNote> Calls);

/// <summary>W5xxx: why a kernel cannot run on a GPU.</summary>
internal static class GpuDiagnostics
{
    public static void SizeNotFixedOnGpu(this DiagnosticBag bag, KernelPlace place) => bag.Report(
        "W5001", place, "a GPU kernel cannot build a varray or a string", "use an array of a fixed size");

    public static void RecursionOnGpu(this DiagnosticBag bag, KernelPlace place, string callee) => bag.Report(
        "W5002",
        place,
        $"a GPU kernel cannot make this recursive call of {Quoting.Code(callee)}",
        "use a loop, or have the function call itself as the last thing that it does");

    public static void UnknownFunctionOnGpu(this DiagnosticBag bag, KernelPlace place) => bag.Report(
        "W5003",
        place,
        "a GPU kernel cannot use a function value that is chosen at run time",
        "call each function in a branch of its own");

    public static void HostCallOnGpu(this DiagnosticBag bag, KernelPlace place, string function) => bag.Report(
        "W5004",
        place,
        $"a GPU kernel cannot call the host function {Quoting.Code(function)}",
        "write it in Winter, or pass its results as a uniform");

    public static void RecursiveDataOnGpu(this DiagnosticBag bag, KernelPlace place) => bag.Report(
        "W5005", place, "a GPU kernel cannot use a recursive data type", "use an array of a fixed size");

    public static void NoDoubleOnDevice(this DiagnosticBag bag, KernelPlace place, string device) => bag.Report(
        "W5006",
        place,
        $"this needs double, which the device {Quoting.Code(device)} does not have",
        "use float, and compile with real and literals as float");

    public static void ArraysTooLargeForGpu(this DiagnosticBag bag, KernelPlace place, int maxBytes) => bag.Report(
        "W5007",
        place,
        Invariant($"the arrays that one element of a GPU kernel builds may take {maxBytes >> 10} KB in all"),
        "a constant or a uniform may be of any size");

    public static void ArrayNotLocalOnGpu(this DiagnosticBag bag, KernelPlace place) => bag.Report(
        "W5008",
        place,
        "this array cannot stay in a GPU thread's own memory",
        "it holds references, or passes through too much code to be inlined");

    public static void TooMuchCodeForGpu(this DiagnosticBag bag, KernelPlace place, string what, int limit) =>
        bag.Report(
            "W5009",
            place,
            Invariant($"this is too large for a GPU kernel: it has more than {limit} {what}"),
            "use a loop or a table in place of repeated code");

    private static void Report(this DiagnosticBag bag, string code, KernelPlace place, string message, string advice) =>
        bag.Error(code, place.Span, message, [.. place.Calls, new DiagnosticNote(advice)]);
}
