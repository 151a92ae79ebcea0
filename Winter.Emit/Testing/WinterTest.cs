using Winter.Hosting;
using Winter.Testing;
using Winter.Text;

namespace Winter;

/// <summary>One <c># test:</c> line of a source, such as <c># test: halve(5) =&gt; 2.5f</c>.</summary>
public sealed class WinterTest
{
    private readonly TextSpan span;

    private WinterTest(TestFile file, TextSpan span)
    {
        File = file;
        this.span = span;
    }

    /// <summary>Where the test stands.</summary>
    public SourceLocation Location => span.ToLocation();

    /// <summary>What follows <c>test:</c> on its line.</summary>
    public string Text => span.Text().TrimEnd();

    internal TestFile File { get; }

    /// <summary>Finds the tests of a source. It is compiled when the first of them runs.</summary>
    /// <param name="source">The source.</param>
    /// <param name="options">The options, which the <c># options:</c> lines of the source override.</param>
    public static IReadOnlyList<WinterTest> FindAll(WinterSource source, WinterOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        TextSpan[] lines = [.. Directives.Named("test", source.Source)];
        var file = new TestFile(
            token => WinterProgram.Compile([source], (options ?? WinterOptions.Default).For(source), token), lines);
        return [.. lines.Select(line => new WinterTest(file, line))];
    }

    /// <summary>
    /// Runs the test on the interpreter, as scalar code, in SIMD lanes, and on each device that can run it.
    /// </summary>
    /// <param name="devices">Any devices to try besides the CPU.</param>
    /// <param name="cancellation">Stops the test.</param>
    /// <exception cref="WinterCompileException">
    /// The source itself does not compile, so none of its tests can run.
    /// </exception>
    public WinterTestResult Run(IEnumerable<KernelDevice>? devices = null, CancellationToken cancellation = default)
    {
        var compiled = File.Compile(cancellation);
        try
        {
            return new TestRun(compiled, TestLine.Parse(span), cancellation).Run(File, devices ?? []);
        }
        catch (WinterCompileException badLine)
        {
            return new WinterTestResult([], [badLine.Message]);
        }
    }

    /// <summary>Gives <c>file:line:column: text</c>.</summary>
    public override string ToString() => $"{Location}: {Text}";
}

/// <summary>What came of a <see cref="WinterTest"/>.</summary>
public sealed class WinterTestResult
{
    internal WinterTestResult(IReadOnlyList<string> backEnds, IReadOnlyList<string> failures)
    {
        BackEnds = [.. backEnds];
        Failures = [.. failures];
    }

    /// <summary>Whether nothing failed.</summary>
    public bool Passed => Failures.Count == 0;

    /// <summary>
    /// Where the test ran: <c>interpreter</c>, <c>scalar</c>, <c>simd</c> and the names of devices. A test that does
    /// not compile runs nowhere.
    /// </summary>
    public IReadOnlyList<string> BackEnds { get; }

    /// <summary>What went wrong, with the back end that it went wrong on.</summary>
    public IReadOnlyList<string> Failures { get; }
}
