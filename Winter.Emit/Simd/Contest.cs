using System.Diagnostics;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// Finds whether a kernel that gathers or scatters is quicker in scalar code, which depends on the processor and on the
/// data. Now and then it times both on the first elements of a range. The results are the same either way.
/// </summary>
internal sealed class Contest
{
    /// <summary>Enough to time, and to fill several batches.</summary>
    private const int Elements = 512;

    private const int Rounds = 3;

    /// <summary>Scalar code gains more from the repetition, which teaches the processor its branches.</summary>
    private const double Handicap = 1.1;

    /// <summary>The first contest waits until a kernel has run for about as long as compiling for it takes.</summary>
    private static readonly long FirstWait = Stopwatch.Frequency / 200;

    /// <summary>Elements that take longer are no mere gathers, and scalar code might hold up the run.</summary>
    private static readonly long MaxTicks = Stopwatch.Frequency / 10_000;

    // These only steer, so it does not matter if two threads race.
    private long spent, wait = FirstWait;

    /// <summary>Whether scalar code won the last contest. Tests set it.</summary>
    public bool PrefersScalar { get; set; }

    /// <summary>Whether a range is large enough to hold a contest in, and so worth timing.</summary>
    public static bool Suits(KernelRange range) => (long)range.Width * range.Height >= Elements;

    /// <summary>Counts the time that a range took, and tells whether a contest is due. Each wait is longer.</summary>
    public bool IsDueAfter(long ticks)
    {
        if ((spent += ticks) < wait)
        {
            return false;
        }

        (spent, wait) = (0, 2 * wait);
        return true;
    }

    /// <summary>Runs the start of a range that has just been done, several times more.</summary>
    public void Hold(ActiveFrame frame, HostRange host, KernelRange range, ref RunState state)
    {
        int width = Math.Min(range.Width, Elements);
        int height = Math.Min(range.Height, Math.Max(frame.Code.Layout.Rows, Elements / width));
        var start = range with { Width = width, Height = height };
        var scalar = new Batches(frame, host, null, canRunAgain: true, isScalar: true);
        long inLanes = Time(new Batches(frame, host, null, canRunAgain: true, isScalar: false), start, ref state);
        PrefersScalar = inLanes < MaxTicks
            && Handicap * Time(scalar, start, ref state) < inLanes;
    }

    private static long Time(Batches batches, KernelRange range, ref RunState state)
    {
        long best = long.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            long start = Stopwatch.GetTimestamp();
            if (batches.Run(range.X, range.Y, range.Width, range.Height, ref state) is { } fault)
            {
                throw fault;
            }

            best = Math.Min(best, Stopwatch.GetTimestamp() - start);
        }

        return best;
    }
}
