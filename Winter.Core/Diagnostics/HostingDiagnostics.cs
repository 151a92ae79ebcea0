using Winter.Text;
using static System.FormattableString;

namespace Winter.Diagnostics;

/// <summary>
/// What can be wrong with a host's request for a function, and with a test line. Each of these ends its request, so
/// each comes as the exception to throw.
/// </summary>
internal static class HostingDiagnostics
{
    /// <summary>Enough to show what is there, without listing a whole library.</summary>
    private const int MaxNamesShown = 8;

    public static WinterCompileException NoSuchFunction(TextSpan span, string name, IEnumerable<string> defined)
    {
        string[] names =
            [.. defined.Distinct().OrderBy(other => !other.Contains(name, StringComparison.OrdinalIgnoreCase))];
        string shown = string.Join(", ", names.Take(MaxNamesShown)) + (names.Length > MaxNamesShown ? ", ..." : "");
        return Error(
            "W4001",
            span,
            $"the program has no function '{name}'",
            names.Length == 0 ? [] : [new($"it defines {shown}")]);
    }

    public static WinterCompileException Mismatch(
        TextSpan span, string name, string wanted, IReadOnlyList<string> candidates, IEnumerable<Diagnostic> causes)
    {
        var error = candidates is [var only]
            ? Error("W4002", span, $"{Needs(name, wanted)}, but it is '{only}'")
            : Error("W4002", span, $"{Needs(name, wanted)}, but no overload matches", Candidates(candidates));
        return new([.. error.Diagnostics, .. causes]);
    }

    public static WinterCompileException Ambiguous(
        TextSpan span, string name, string wanted, IEnumerable<string> candidates) =>
        Error("W4003", span, $"{Needs(name, wanted)}, and several overloads match", Candidates(candidates));

    public static WinterCompileException ExternNotSupplied(
        TextSpan call, string signature, TextSpan declaration, IEnumerable<string> offered)
    {
        var declared = new DiagnosticNote("it is declared here", declaration.ToLocation());
        var others = offered.Select(other => new DiagnosticNote($"the host has {other}"));
        return Error("W4004", call, $"the host does not supply '{signature}'", [declared, .. others]);
    }

    public static WinterCompileException ContextNotGiven(TextSpan call, string name, string contextType) => Error(
        "W4005",
        call,
        $"'{name}' reads the host's context, and the delegate has none",
        new DiagnosticNote($"give the delegate a first parameter of type {contextType}"));

    public static WinterCompileException NotForDevice(TextSpan span, string name, string device, string reason) =>
        Error("W4006", span, $"'{name}' cannot run on '{device}': {reason}");

    public static WinterCompileException BadTestLine(TextSpan span) => Error(
        "W4007",
        span,
        "a test line needs '=>' or '~>' between the expression and what it should give",
        new DiagnosticNote("for example: # test: halve(5) => 2.5f"));

    public static WinterCompileException BadOption(TextSpan span, string option) => Error(
        "W4008",
        span,
        $"'{option}' is not an option",
        new DiagnosticNote("the options are --real float|double, --literals float|double, --fma and --strict"));

    public static WinterCompileException OverCompileLimit(TextSpan span, CompileLimit passed, CompileLimits limits) =>
        passed switch
        {
            CompileLimit.Time => Error(
                "W2506", span, Invariant($"compiling passes the limit of {limits.Time.TotalSeconds:G6} seconds here")),
            CompileLimit.Work => Error(
                "W2507",
                span,
                "compiling passes the limit on work here",
                new DiagnosticNote("make the program smaller, or give it more time with CompileTimeout")),
            _ => Error(
                "W2508",
                span,
                Invariant($"compiling passes the limit of {limits.Bytes} bytes of memory here"),
                new DiagnosticNote("make the program or its constants smaller, or raise MaxCompileBytes")),
        };

    private static string Needs(string name, string wanted) => $"the host needs '{name}' as {wanted}";

    private static DiagnosticNote[] Candidates(IEnumerable<string> signatures) =>
        [.. signatures.Select(signature => new DiagnosticNote($"candidate: {signature}"))];

    private static WinterCompileException Error(
        string code, TextSpan span, string message, params DiagnosticNote[] notes) =>
        new([new Diagnostic(DiagnosticSeverity.Error, code, message, span.ToLocation(), notes)]);
}
