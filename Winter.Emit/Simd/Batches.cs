using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Cuts a range into batches, and runs them.</summary>
/// <param name="frame">Where they run.</param>
/// <param name="host">Their elements.</param>
/// <param name="stragglers">Takes the lanes that they park, if they may.</param>
/// <param name="canRunAgain">Whether nothing can tell that an element was begun twice.</param>
/// <param name="isScalar">Whether to run one element at a time instead.</param>
internal readonly unsafe ref struct Batches(
    ActiveFrame frame, HostRange host, Stragglers? stragglers, bool canRunAgain, bool isScalar)
{
    private readonly HostRange host = host;

    private KernelPlan Plan => frame.Code.Plan;

    private LaneLayout Layout => frame.Code.Layout;

    /// <summary>Gives the first fault, if there is one, other than those of the stragglers.</summary>
    public WinterRuntimeException? Run(int x, int y, int width, int height, ref RunState state)
    {
        WinterRuntimeException fault;
        try
        {
            var edges = new Edges(frame, host);
            int rows = isScalar ? 1 : Layout.Rows, end = x + width;
            for (int row = 0; row < height && !IsMoot(x, y + row); row += rows)
            {
                if (isScalar)
                {
                    frame.RunScalars(host, x, y + row, width, ref state);
                }
                else if ((frame.Code.HasEdges ? edges.Run(x, y + row, end, ref state) : x) is var next && next < end)
                {
                    RunStrip(next, y + row, end - next, Math.Min(rows, height - row), ref state);
                }
            }

            return null;
        }
        catch (WinterRuntimeException caught) when (caught.Kind != FaultKind.Timeout)
        {
            fault = caught;
        }

        var (left, top) = (frame.Header.X, frame.Header.Y);
        var (down, across) = Math.DivRem(frame.Header.Lane, Layout.Columns);
        fault.ElementIndex = host.IndexOf(new(left + across, top + down));
        state.Worker?.Note(fault);

        // The lanes before the one that faulted were cut short, and so were the rows above it.
        return canRunAgain
            ? Run(left, top, x + width - left, down, ref state) ?? Run(left, top + down, across, 1, ref state) ?? fault
            : fault;
    }

    private bool IsMoot(int x, int y) => stragglers is not null && stragglers.FaultsBefore(host.IndexOf(new(x, y)));

    private void RunStrip(int x, int y, int width, int rows, ref RunState state)
    {
        int end = x + width, columns = Layout.Columns;
        while (rows == Layout.Rows && end - x >= columns)
        {
            x = RunFull(x, y, end, ref state);
            stragglers?.TakeFrom(frame, host, ref state);
        }

        for (int left = end - x; left > 0; left -= Layout.Columns)
        {
            RunStaged(end - left, y, Math.Min(Layout.Columns, left), rows, ref state);
            stragglers?.TakeFrom(frame, host, ref state);
        }
    }

    /// <summary>Runs the full batches that one launch does, and gives the column after them.</summary>
    private int RunFull(int x, int y, int end, ref RunState state)
    {
        int batches = Layout.BatchesIn(end - x);
        var backoff = frame.Backoff;
        int general = frame.Code.Speculative is null ? batches : backoff.Take(batches);
        bool speculates = general == 0;
        frame.PointAt(host, x, y);
        bool finishesRow = frame.Code.MayOverlap && (speculates || general == batches);
        frame.Header.Overlap = finishesRow ? Layout.OverlapIn(end - x) : 0;
        frame.Activate(Layout.Columns, Layout.Rows);
        frame.Launch(speculates, x, y, speculates ? batches : general, host.Pitch, ref state);
        ref var header = ref frame.Header;
        int next = header.X + (header.HasGivenUp ? 0 : Layout.Columns);
        if (speculates)
        {
            backoff.Note(hasFinishedAny: next > x, header.HasGivenUp);
        }

        return next;
    }

    /// <summary>Runs a batch that is not full in the frame, where it can read and write whole vectors.</summary>
    private void RunStaged(int x, int y, int columns, int rows, ref RunState state)
    {
        for (int port = 0; port < Plan.Strides.Length; port++)
        {
            frame.Ports[port] = (nint)frame.At(frame.Code.Staging[port]);
            new Span<byte>((byte*)frame.Ports[port], Layout.Lanes * Plan.Strides[port]).Clear();
            CopyTile(port, x, y, columns, rows, isOutward: false);
        }

        frame.Activate(columns, rows);
        frame.Header.Overlap = 0;
        frame.Launch(speculates: false, x, y, batches: 1, Layout.Columns, ref state);
        foreach (int port in frame.Code.OutputPorts)
        {
            CopyTile(port, x, y, columns, rows, isOutward: true);
        }
    }

    private void CopyTile(int port, int x, int y, int columns, int rows, bool isOutward)
    {
        int stride = Plan.Strides[port];
        for (int row = 0; row < rows; row++)
        {
            var inPort = new Span<byte>(host.ElementAt(port, x, y + row), columns * stride);
            var inFrame = new Span<byte>((byte*)frame.Ports[port] + (row * Layout.Columns * stride), columns * stride);
            (isOutward ? inFrame : inPort).CopyTo(isOutward ? inPort : inFrame);
        }
    }
}
