using System.Diagnostics;
using System.Runtime.InteropServices;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// One run of a kernel on the processor. The calling thread takes chunk after chunk, and threads of the pool join it if
/// there is enough to do. It waits only for those that did join, so a busy pool never holds it up.
/// </summary>
internal sealed unsafe class ParallelRun(CpuKernel kernel) : IThreadPoolWorkItem
{
    /// <summary>Code without loops can be stopped only between chunks.</summary>
    public const int MaxChunkElements = 1 << 16;

    /// <summary>A thread takes about as long as this to wake, so a shorter run gains nothing from it.</summary>
    public static readonly double HelpPaysTicks = 60e-6 * Stopwatch.Frequency;

    /// <summary>Enough that the threads finish together even when nearly all the work lies in a few places.</summary>
    private const int ChunksPerThread = 256;

    /// <summary>After a run that was expected to be short and was not, so many are ready to take help.</summary>
    private const int WaryRuns = 256;

    /// <summary>The coarse clock's longest tick, which is Windows'.</summary>
    private const int MaxTickMilliseconds = 16;

    private const long AfterAllElements = long.MaxValue - 1;

    /// <summary>Slow lanes are regrouped within a chunk, and a shorter one has too few to fill a batch.</summary>
    private static readonly double MinChunkTicks = 80e-6 * Stopwatch.Frequency;

    /// <summary>A run that is expected to be shorter than this is not even cut up in case it proves long.</summary>
    private static readonly double OneChunkTicks = 10e-6 * Stopwatch.Frequency;

    /// <summary>The time to clear one byte of a helper's histogram, and to add it to the caller's.</summary>
    private static readonly double TicksPerBinByte = 0.5e-9 * Stopwatch.Frequency;

    private readonly FirstFailure failure = new();
    private readonly object gate = new();
    private RangeCode code = null!;
    private KernelLaunch launch = null!;
    private Worker? caller;
    private Chunks chunks;
    private double steps;
    private long chunksTaken;
    private long busyTicks;
    private int helpersAtWork;
    private bool hasRecruited;
    private bool callerIsDone;

    /// <summary>Only a run that has been timed says that the next will be short.</summary>
    private int waryRuns = 1;

    private double ExpectedTicks => kernel.TicksPerStep * steps;

    private long* Bins => (long*)CpuDevice.AddressOf(launch.Bins);

    /// <summary>
    /// Does a run on the calling thread, with what help it gets. Tells whether this may do another, as it may unless
    /// the pool has been given it.
    /// </summary>
    public bool Complete(RangeCode code, KernelLaunch launch)
    {
        (this.code, this.launch) = (code, launch);
        double elements = (double)launch.Range.Width * launch.Range.Height;
        steps = elements * Math.Max(1, launch.StepsPerElement);
        caller ??= new Worker(this);
        if (waryRuns == 0 && ExpectedTicks < OneChunkTicks && elements <= MaxChunkElements)
        {
            ComputeWhole(caller);
            return true;
        }

        double count = kernel.Threads == 1
            ? 1
            : Math.Clamp(ExpectedTicks / MinChunkTicks, 4.0 * kernel.Threads, (double)ChunksPerThread * kernel.Threads);
        chunks = new Chunks(launch.Range, code.Tile, (int)Math.Min(Math.Ceiling(elements / count), MaxChunkElements));
        (chunksTaken, busyTicks, waryRuns) = (0, 0, Math.Max(0, waryRuns - 1));
        Work(caller, Bins, mayRecruit: kernel.Threads > 1 && chunks.Count > 1);
        if (hasRecruited)
        {
            AwaitHelpers();
        }

        failure.ThrowIfAny();
        kernel.TicksPerStep = busyTicks / steps;
        return !hasRecruited;
    }

    void IThreadPoolWorkItem.Execute()
    {
        lock (gate)
        {
            if (callerIsDone)
            {
                return;
            }

            helpersAtWork++;
        }

        long* bins = TryAllocateBins();
        if (bins != null || launch.Bins.Bytes == 0)
        {
            Work(new Worker(this), bins, mayRecruit: false);
        }

        lock (gate)
        {
            AddToCallers(bins);
            helpersAtWork--;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>
    /// The fine clock takes as long to read as such a run may. The longer that runs become, the sooner the coarse one
    /// ticks during one of them, and then the next is timed.
    /// </summary>
    private void ComputeWhole(Worker worker)
    {
        long start = Environment.TickCount64;
        worker.Compute(launch.Range, Bins);
        worker.Finish();
        failure.ThrowIfAny();
        waryRuns = (Environment.TickCount64 - start) switch
        {
            0 => 0,
            <= MaxTickMilliseconds => 1,
            _ => WaryRuns,
        };
    }

    private void Work(Worker worker, long* bins, bool mayRecruit)
    {
        long start = Stopwatch.GetTimestamp();
        double helpPays = HelpPaysTicks + (TicksPerBinByte * launch.Bins.Bytes);
        while (Take() is { } chunk)
        {
            if (mayRecruit && Math.Max(ExpectedTicks, Stopwatch.GetTimestamp() - start) > helpPays)
            {
                (mayRecruit, hasRecruited) = (false, true);
                Recruit();
            }

            worker.Compute(chunk, bins);
        }

        worker.Finish();
        Interlocked.Add(ref busyTicks, Stopwatch.GetTimestamp() - start);
    }

    /// <summary>After a fault, only the chunks that may hold an earlier one are left to do.</summary>
    private KernelRange? Take()
    {
        long index = Interlocked.Increment(ref chunksTaken) - 1;
        return index < chunks.Count && chunks[index] is var chunk && !failure.Stops(FirstElement(chunk)) ? chunk : null;
    }

    private void Recruit()
    {
        for (long i = Math.Min(kernel.Threads - 1, chunks.Count - Volatile.Read(ref chunksTaken)); i > 0; i--)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
    }

    private void Compute(KernelRange chunk, long* bins, Worker worker) =>
        kernel.Compute(code, launch, chunk, (nint)bins, worker);

    /// <summary>A kernel of one thread waits for each element in turn, as single calls would.</summary>
    private void StartGrace()
    {
        if (kernel.Threads > 1)
        {
            failure.StartGrace();
        }
    }

    private void AwaitHelpers()
    {
        lock (gate)
        {
            callerIsDone = true;
            Monitor.PulseAll(gate);
        }

        // A helper's last chunk is usually shorter than a sleep.
        for (var spin = default(SpinWait); Volatile.Read(ref helpersAtWork) > 0 && spin.Count < 50;)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        lock (gate)
        {
            while (helpersAtWork > 0)
            {
                Monitor.Wait(gate);
            }
        }
    }

    private long* TryAllocateBins()
    {
        try
        {
            return launch.Bins.Bytes == 0 ? null : (long*)NativeMemory.AllocZeroed((nuint)launch.Bins.Bytes);
        }
        catch (OutOfMemoryException)
        {
            // The calling thread can do the run alone.
            return null;
        }
    }

    private void AddToCallers(long* bins)
    {
        if (bins == null)
        {
            return;
        }

        while (!callerIsDone)
        {
            Monitor.Wait(gate);
        }

        try
        {
            long* total = Bins;
            for (long i = 0, count = launch.Bins.Bytes / sizeof(long); i < count; i++)
            {
                total[i] = checked(total[i] + bins[i]);
            }
        }
        catch (OverflowException overflow)
        {
            failure.Add(overflow, AfterAllElements);
        }

        NativeMemory.Free(bins);
    }

    private static long FirstElement(KernelRange chunk) => ((long)chunk.Y * chunk.GridWidth) + chunk.X;

    private sealed class Worker(ParallelRun run) : KernelWorker(run.failure)
    {
        private WinterRuntimeException? noted;

        public void Compute(KernelRange chunk, long* bins)
        {
            (First, noted, WasStopped) = (FirstElement(chunk), null, false);
            try
            {
                run.Compute(chunk, bins, this);
            }
            catch (Exception exception)
            {
                if ((WasStopped ? noted : exception) is { } cause)
                {
                    run.failure.Add(cause, First);
                    run.StartGrace();
                }
            }
        }

        public void Finish()
        {
            try
            {
                Flush();
            }
            catch (Exception exception) when (exception is OverflowException or OutOfMemoryException)
            {
                run.failure.Add(exception, AfterAllElements);
            }
        }

        public override void Note(WinterRuntimeException fault)
        {
            noted = noted?.ElementIndex < fault.ElementIndex ? noted : fault;
            run.StartGrace();
        }

        protected override void Deliver(int stripe, ReadOnlySpan<Deposit> deposits) =>
            run.launch.Tally!.Add(stripe, deposits);
    }
}
