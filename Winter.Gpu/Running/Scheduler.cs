using System.Diagnostics;
using Winter.Gpu.Emission;
using Winter.Kernels;
using Winter.Runtime;
using static System.FormattableString;

namespace Winter.Gpu.Running;

/// <summary>
/// Cuts one run into launches, each of which is short whatever its elements do. The elements go in batches, in order.
/// One that runs out of fuel is tried again, with more fuel and fewer others. Between launches the run can be stopped.
/// </summary>
internal sealed class Scheduler(GpuKernel kernel, KernelLaunch run, Launcher launcher, Pace pace)
{
    /// <summary>Enough threads to fill any GPU.</summary>
    private const int MaxBatchElements = 1 << 20;

    /// <summary>The most of the device's memory that the elements of a batch take in passing.</summary>
    private const long MaxBatchBytes = 64 << 20;

    /// <summary>Trying one in so many elements again is cheaper than making every batch smaller.</summary>
    private const int FewStragglers = 8;

    /// <summary>What an element may have to show a fault before one that is known. It takes about a second.</summary>
    private const long GraceFuel = 1L << 28;

    private readonly KernelProgram program = kernel.Program;
    private readonly long outsideLoops = kernel.Program.Work.OutsideLoops(kernel.Program.Root.Body);
    private KernelRange batch;

    /// <summary>The lowest element of the batch that has faulted or needs too much fuel, and what to throw.</summary>
    private (int Element, Func<WinterRuntimeException> Explain)? failure;

    private bool hasFault;
    private bool isGraceOver;

    public void Run()
    {
        launcher.Begin();
        var range = run.Range;
        for (var (x, y) = (0, 0); y < range.Height;)
        {
            // A batch is whole rows, or else a part of one row.
            int size = BatchSize();
            int width = Math.Min(size, range.Width - x);
            int height = width == range.Width ? Math.Min(size / width, range.Height - y) : 1;
            batch = range with { X = range.X + x, Y = range.Y + y, Width = width, Height = height };
            RunBatch();
            (x, y) = x + width == range.Width ? (0, y + height) : (x + width, y);
        }

        launcher.End();
    }

    private int BatchSize()
    {
        long bytes = 1L + program.Plan.Strides.Sum() + (program.Records.Words * sizeof(long))
            + (program.Records.Deposits * Deposit.Bytes);
        int affordable = pace.ElementsFor(outsideLoops + (program.Work.Loops(program.Root) ? kernel.Fuel : 0));
        return (int)Math.Clamp(MaxBatchBytes / bytes, 1, Math.Min(affordable, MaxBatchElements));
    }

    private void RunBatch()
    {
        if (outsideLoops > pace.PerElement)
        {
            throw TooLong(0);
        }

        int count = batch.Width * batch.Height;
        long fuel = pace.FuelFor(count, kernel.Fuel);
        launcher.BeginBatch(batch);
        var outcome = Launch(retries: null, fuel);
        kernel.Fuel = outcome switch
        {
            { FirstStarved: not null } when outcome.Unfinished.Length > count / FewStragglers =>
                Math.Min(fuel * Pace.Growth, pace.PerElement),
            { Hungry: false, Unfinished: [] } => Math.Max(kernel.Fuel / Pace.Growth, Pace.MinFuel),
            _ => kernel.Fuel,
        };

        Finish(outcome, fuel);
        if (failure is var (_, explain))
        {
            throw explain();
        }

        launcher.EndBatch();
    }

    /// <summary>
    /// Goes depth first, lowest elements first, so that one which faults or never ends is soon found.
    /// </summary>
    private void Finish(Outcome first, long firstFuel)
    {
        var pending = new Stack<(int[] Elements, long Fuel)>();
        Push(first, firstFuel);
        while (!isGraceOver && pending.TryPop(out var next))
        {
            int[] elements = Array.FindAll(next.Elements, StillMatters);
            if (elements.Length > 0)
            {
                long fuel = pace.FuelFor(elements.Length, next.Fuel);
                Push(Launch(elements, fuel), fuel);
            }
        }

        void Push(Outcome outcome, long fuel)
        {
            bool starved = outcome.FirstStarved is not null;
            long more = starved ? Math.Min(fuel * Pace.Growth, pace.PerElement) : fuel;
            int size = starved ? pace.ElementsFor(outsideLoops + more) : int.MaxValue;
            foreach (int[] elements in outcome.Unfinished.Order().Chunk(size).Reverse())
            {
                pending.Push((elements, more));
            }
        }
    }

    private bool StillMatters(int element) => failure is not var (failed, _) || element < failed;

    private Outcome Launch(int[]? retries, long fuel)
    {
        run.Cancellation.ThrowIfCancellationRequested();
        if (run.Deadline != RunLimits.Never && Stopwatch.GetTimestamp() > run.Deadline)
        {
            throw WinterRuntimeException.For(FaultKind.Timeout, program.Root.Span);
        }

        var outcome = launcher.Launch(retries, fuel);
        if (outcome.FirstFault is { } faulty)
        {
            (failure, hasFault) = ((faulty, () => FaultOf(faulty, fuel)), true);
        }

        if (outcome.FirstStarved is { } starved && StillMatters(starved))
        {
            isGraceOver = hasFault && fuel >= Math.Min(GraceFuel, pace.PerElement);
            failure = !hasFault && fuel == pace.PerElement ? (starved, () => TooLong(starved)) : failure;
        }

        return outcome;
    }

    /// <summary>Runs it alone, since many may have written the details of their faults over one another.</summary>
    private WinterRuntimeException FaultOf(int element, long fuel)
    {
        var fault = launcher.Launch([element], fuel).Fault(program);
        fault.ElementIndex = IndexOf(element);
        return fault;
    }

    private WinterRuntimeException TooLong(int element) => new(
        FaultKind.Timeout,
        program.Root.Span,
        Invariant($"one element needs more than the {pace.PerElement} operations that it may have on this device"))
    {
        ElementIndex = IndexOf(element),
    };

    private long IndexOf(int element) =>
        ((long)(batch.Y + (element / batch.Width)) * batch.GridWidth) + batch.X + (element % batch.Width);
}
