using System.Runtime.CompilerServices;
using Winter.Kernels;
using Winter.Text;

namespace Winter.Testing;

/// <summary>What the tests of one source share: its program, and their kernels on each device.</summary>
internal sealed class TestFile(Func<CancellationToken, WinterProgram> compile, TextSpan[] lines)
{
    private readonly Lock gate = new();
    private readonly ConditionalWeakTable<KernelDevice, Lazy<Dictionary<TestLine, DeviceKernel?>>> kernels = [];
    private WinterProgram? program;
    private WinterCompileException? failure;

    /// <inheritdoc cref="Compile"/>
    public WinterProgram Program => Compile(CancellationToken.None);

    /// <summary>Compiles the source once. If that is cancelled, the next test tries again.</summary>
    /// <exception cref="WinterCompileException">The source does not compile.</exception>
    public WinterProgram Compile(CancellationToken cancellation)
    {
        lock (gate)
        {
            try
            {
                return program ??= failure is null ? compile(cancellation) : throw failure;
            }
            catch (WinterCompileException error)
            {
                failure = error;
                throw;
            }
        }
    }

    /// <summary>
    /// The kernel of a test, unless the device cannot run it. A driver takes a good part of a second over even the
    /// smallest kernel, so the first test to ask has those of the whole file compiled together.
    /// </summary>
    public DeviceKernel? KernelOn(KernelDevice device, TestLine line) =>
        kernels.GetValue(device, _ => new(() => CompileAll(device))).Value.GetValueOrDefault(line);

    /// <summary>Each test that has a value or a fault for a device to find.</summary>
    public IEnumerable<(TestLine Line, TestKernel Kernel)> Kernels() =>
        lines.Select(TryPrepare).OfType<(TestLine, TestKernel)>();

    private Dictionary<TestLine, DeviceKernel?> CompileAll(KernelDevice device)
    {
        var tests = Kernels().ToList();
        var compiled = device.CompileEligible(tests.Select(test => (test.Kernel.Plan, Program.Scope.Limits)));
        return tests.Select(test => test.Line).Zip(compiled).ToDictionary();
    }

    private (TestLine, TestKernel)? TryPrepare(TextSpan span)
    {
        try
        {
            var (line, scope) = (TestLine.Parse(span), Program.Scope);
            return line.Expects != Expectation.CompileError
                && new TestKernel(
                    new TestCall(scope, scope.Bind(TestLine.Isolate(line.Expression)))) is { HandsOver: false } kernel
                ? (line, kernel)
                : null;
        }
        catch (WinterCompileException)
        {
            // The test reports this when it is run.
            return null;
        }
    }
}
