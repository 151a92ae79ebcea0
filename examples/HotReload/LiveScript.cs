using Winter;

namespace HotReload;

/// <summary>What a script can ask about the frame that is being drawn.</summary>
internal readonly record struct Frame(double Time);

/// <summary>
/// A script that follows its file. A version that is broken is reported, and the one before it stays.
/// </summary>
internal sealed class LiveScript(string path, TextWriter log)
{
    private static readonly WinterOptions Options = new()
    {
        Host = new WinterHost().WithContextFunction("time", (Frame frame) => frame.Time),
        MaxSteps = 1_000_000,
        MaxAllocatedBytes = 1 << 20,
    };

    private Func<Frame, double, double> current = Flat;
    private Func<Frame, double, double> lastGood = Flat;
    private string? lastText;

    /// <summary>Compiles the file if it has changed.</summary>
    public void Refresh()
    {
        try
        {
            var source = WinterSource.FromFile(path);
            if (source.Text != lastText)
            {
                lastText = source.Text;
                current = WinterProgram.Compile([source], Options).GetFunction<Func<Frame, double, double>>("wave");
                log.WriteLine($"Loaded {path}.");
            }
        }
        catch (WinterCompileException error)
        {
            log.WriteLine($"{error.Message}{Environment.NewLine}Keeping the last good version.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // An editor may be in the middle of saving. The next frame tries again.
        }
    }

    /// <summary>
    /// The heights at evenly spaced points. A version becomes the last good one by drawing a whole frame.
    /// </summary>
    public double[] Sample(Frame frame, int count)
    {
        try
        {
            double[] heights = [.. Enumerable.Range(0, count).Select(i => current(frame, (double)i / count))];
            lastGood = current;
            return heights;
        }
        catch (WinterRuntimeException fault)
        {
            log.WriteLine($"{fault.Diagnostic.Render()}{Environment.NewLine}Going back to the last good version.");
            (current, lastGood) = (current == lastGood ? Flat : lastGood, Flat);
            return Sample(frame, count);
        }
    }

    private static double Flat(Frame frame, double x) => 0;
}
