using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// Runs the rows of a grid whose guesses fail only near its two sides, as a stencil's do. It finds how many elements
/// those <i>margins</i> have, and runs them in scalar code. The speculative version does all between them, with a last
/// batch that overlaps the one before.
/// </summary>
internal ref struct Edges(ActiveFrame frame, HostRange host)
{
    /// <summary>Beyond this, scalar code costs more than a batch of the general version.</summary>
    private const int MaxMargin = 8;

    private readonly HostRange host = host;

    /// <summary>The margins of the last row that went well.</summary>
    private (int Left, int Right) margins;

    /// <summary>Runs a row, or the start of it, and gives the first column that is left to do.</summary>
    public int Run(int x, int y, int end, ref RunState state)
    {
        var (columns, backoff) = (frame.Code.Layout.Columns, frame.RowBackoff);
        if (end - x <= columns + (2 * MaxMargin) || backoff.Take(1) > 0)
        {
            return x;
        }

        var (left, right) = margins;
        int done = RunScalars(x, x + left, y, ref state);
        while (!TryInterior(Math.Min(done, end - right - columns), y, end - right, ref state))
        {
            int failed = frame.Header.X;
            done = Math.Max(done, failed);
            if (failed == x + left && left < MaxMargin)
            {
                done = RunScalars(done, x + ++left, y, ref state);
            }
            else if (failed + columns > end - MaxMargin && right < MaxMargin)
            {
                right++;
            }
            else
            {
                backoff.Note(hasFinishedAny: false, hasGivenUp: true);
                return done;
            }
        }

        margins = (left, right);
        backoff.Note(hasFinishedAny: true, hasGivenUp: false);
        return RunScalars(end - right, end, y, ref state);
    }

    private readonly bool TryInterior(int x, int y, int end, ref RunState state)
    {
        var layout = frame.Code.Layout;
        frame.PointAt(host, x, y);
        frame.Activate(layout.Columns, rows: 1);
        frame.Header.Overlap = layout.OverlapIn(end - x);
        frame.Launch(speculates: true, x, y, layout.BatchesIn(end - x), host.Pitch, ref state);
        return !frame.Header.HasGivenUp;
    }

    private readonly int RunScalars(int x, int end, int y, ref RunState state)
    {
        frame.RunScalars(host, x, y, end - x, ref state);
        return end;
    }
}
