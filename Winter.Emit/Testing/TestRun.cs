using System.Runtime.CompilerServices;
using Winter.Hosting;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Testing;

/// <summary>Tries one test line on each back end, and judges what comes of it.</summary>
internal sealed class TestRun(WinterProgram program, TestLine line, CancellationToken cancellation)
{
    private readonly List<string> backEnds = [];
    private readonly List<string> failures = [];
    private WinterValue? expected;

    /// <summary>
    /// What the first back end gave. Where nearness to the expected value will do, the others must still match it.
    /// </summary>
    private WinterValue? first;

    private ProgramScope Scope => program.Scope;

    private string ExpectedText => line.Expected.Text().Trim();

    public WinterTestResult Run(TestFile file, IEnumerable<KernelDevice> devices)
    {
        if (Compile() is { } call)
        {
            var kernel = new TestKernel(call);
            Try("interpreter", () => [call.Interpret(cancellation)], skipsOn: typeof(NotSupportedException));
            Try("scalar", () => [call.RunScalar(cancellation)]);
            Try(
                "simd",
                () => kernel.Run(KernelDevice.Cpu.Compile(kernel.Plan, Scope.Limits, threads: 1), cancellation));
            foreach (var device in devices.Where(device => device != KernelDevice.Cpu && !kernel.HandsOver))
            {
                if (file.KernelOn(device, line) is { } compiled)
                {
                    Try(device.Name, () => kernel.Run(compiled, cancellation));
                }
            }
        }

        return new WinterTestResult(backEnds, failures);
    }

    /// <summary>Gives null if that settles the test, either way.</summary>
    private TestCall? Compile()
    {
        TestCall? call = null;
        try
        {
            call = Scope.Compiling(
                () => new TestCall(Scope, Scope.Bind(TestLine.Isolate(line.Expression))), cancellation);
            if (line.Expects == Expectation.CompileError)
            {
                failures.Add($"expected a compile error, but it compiles, and has the type {call.Function.ReturnType}");
                return null;
            }

            expected = line.Expects == Expectation.RuntimeError ? null : Evaluate(call.Function.ReturnType);
            return call;
        }
        catch (WinterCompileException error) when (call is not null)
        {
            failures.Add($"the expected value does not compile:{Environment.NewLine}{error.Message}");
        }
        catch (WinterCompileException error)
        {
            bool isExpected = line.Expects == Expectation.CompileError
                && error.Diagnostics.Any(
                    diagnostic => diagnostic.Severity == DiagnosticSeverity.Error && Mentions(diagnostic));
            failures.AddRange(
                isExpected ? [] : [$"expected {Describe()}, but got:{Environment.NewLine}{error.Message}"]);
        }
        catch (WinterRuntimeException fault)
        {
            failures.Add($"the expected value cannot be computed: {fault.Message}");
        }

        return null;
    }

    /// <summary>
    /// An exact value must have the right type by itself, unless it has none by itself, as <c>None</c> has not. The
    /// literals of a near one adapt.
    /// </summary>
    private WinterValue Evaluate(TypeSymbol actual)
    {
        var source = TestLine.Isolate(line.Expected);
        var call = Scope.Compiling(Bind, cancellation);
        try
        {
            return call.Interpret(cancellation);
        }
        catch (NotSupportedException)
        {
            return call.RunScalar(cancellation);
        }

        TestCall Bind()
        {
            var alone = line.Expects == Expectation.Value ? Scope.Compilation.BindExpression(source).Value : null;
            return new TestCall(Scope, alone is { ReturnType.HasHoles: false } ? alone : Scope.Bind(source, actual));
        }
    }

    private void Try(string backEnd, Func<IReadOnlyList<WinterValue>> run, Type? skipsOn = null)
    {
        string? failure;
        try
        {
            failure = run().Select(Judge).FirstOrDefault(verdict => verdict is not null);
        }
        catch (WinterRuntimeException fault)
        {
            bool isExpected = line.Expects == Expectation.RuntimeError && Mentions(fault.Diagnostic);
            failure = isExpected ? null : $"expected {Describe()}, but got {fault.Message}";
        }
        catch (Exception refusal) when (refusal.GetType() == skipsOn)
        {
            return;
        }

        backEnds.Add(backEnd);
        failures.AddRange(failure is null ? [] : [$"{backEnd}: {failure}"]);
    }

    private string? Judge(WinterValue actual)
    {
        bool isNear = line.Expects == Expectation.NearValue;
        if (expected is null || !AreAlike(actual, expected, isNear ? ValueComparison.NearUlps : 0))
        {
            string types = expected is null || expected.Type == actual.Type
                ? ""
                : $" (the type is {actual.Type}, not {expected.Type})";
            return $"expected {Describe()}, but got {program.Format(actual)}{types}";
        }

        return Members.HoldsFunctions(actual.Symbol)
            ? "functions cannot be compared"
            : isNear && !AreAlike(actual, first ??= actual, ulps: 0)
                ? $"got {program.Format(actual)}, but another back end or lane got {program.Format(first)}"
                : null;
    }

    private bool AreAlike(WinterValue actual, WinterValue other, int ulps)
    {
        RunState.Start(out var state, Scope.Limits, ref Unsafe.NullRef<byte>(), cancellation);
        return ValueComparison.AreAlike(actual, other, ulps, ref state, new(FaultKind.Timeout, line.Expected));
    }

    private bool Mentions(Diagnostic diagnostic) => diagnostic.Notes.Select(note => note.Message)
        .Prepend($"{diagnostic.Code}: {diagnostic.Message}")
        .Any(message => message.Contains(ExpectedText, StringComparison.Ordinal));

    private string Describe() => line.Expects switch
    {
        Expectation.Value => ExpectedText,
        Expectation.NearValue => $"about {ExpectedText}",
        _ => (line.Expects == Expectation.CompileError ? "a compile error" : "a runtime error")
            + (ExpectedText == "" ? "" : $" with '{ExpectedText}'"),
    };
}
