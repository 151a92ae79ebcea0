using System.Diagnostics;
using Winter.Bench.Races;

namespace Winter.Bench.Harness;

/// <summary>
/// Times races in many short heats, in each of which every contender has a turn. A busy spell on the machine then
/// falls on all alike, where BenchmarkDotNet would give the whole of it to one.
/// </summary>
internal static class Heats
{
    /// <summary>The JIT promotes a method after 30 calls.</summary>
    private const int CallsToPromote = 32;

    /// <summary>The JIT counts calls only after 100 ms in which it has met no new method.</summary>
    private static readonly TimeSpan TieringDelay = TimeSpan.FromMilliseconds(220);

    /// <summary>Long beside the clock's cost, and short beside the scheduler's time slice.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromMicroseconds(200);

    /// <summary>Checks every contender's output against C#'s, and gives the best time of each.</summary>
    public static List<Measurement> Measure(IEnumerable<string> races, IEnumerable<Workload> workloads, bool isShort)
    {
        var entries = races.Select(RaceCatalog.Create).SelectMany(EntriesOf)
            .Concat(workloads.SelectMany(EntriesOf))
            .ToList();
        if (entries.Count > 0)
        {
            Thread.Sleep(TieringDelay);
            Tiering.Settle(() => WarmUp(entries), maxRounds: isShort ? 4 : 10);
        }

        for (int heat = 0; heat < (isShort ? 20 : 150); heat++)
        {
            entries.ForEach(entry => entry.TakeTurn());
        }

        return entries.ConvertAll(entry => entry.Result);
    }

    private static IEnumerable<Entry> EntriesOf(Race race)
    {
        yield return Checked(Contender.Plain, race.InCSharp, isExact: true);
        yield return Checked(Contender.Winter, race.InWinter(), race.IsExact);
        yield return Checked(Contender.Contracted, race.InWinter(contracts: true));
        if (race.InVectors is { } inVectors)
        {
            yield return Checked(Contender.Vectors, inVectors);
        }

        if (race.Scales)
        {
            yield return Checked(Contender.AllCores, race.InWinter(threads: Environment.ProcessorCount), race.IsExact);
        }

        if (Ispc.Installed is { } ispc)
        {
            foreach (string target in Ispc.Targets)
            {
                yield return Checked(Contender.Ispc + target, ispc.Compile(race, target));
            }
        }

        Entry Checked(string name, Action run, bool isExact = false) => race.Disagreement(run, isExact) is { } problem
            ? throw new InvalidOperationException($"{race.Name}, {name}: {problem}.")
            : new Entry(race.Name, name, run);
    }

    private static IEnumerable<Entry> EntriesOf(Workload workload)
    {
        var contenders = workload.Prepare();
        workload.Check(contenders);
        return contenders.Select(contender => new Entry(workload.Name, contender.Name, () => contender.Run()));
    }

    private static void WarmUp(List<Entry> entries)
    {
        foreach (var entry in entries.Where(entry => !entry.IsNative))
        {
            for (int call = 0; call < CallsToPromote; call++)
            {
                entry.Run();
            }
        }

        // Short calls are over before the JIT's thread has promoted anything.
        Thread.Sleep(TieringDelay);
    }

    private sealed class Entry(string race, string name, Action run)
    {
        private double best = double.PositiveInfinity;

        public Action Run => run;

        public bool IsNative => name.StartsWith(Contender.Ispc, StringComparison.Ordinal);

        public Measurement Result => new(race, name, best, Measurement.BytesOf(run));

        /// <summary>A short job is run once first, since the cache holds the last contender's code or data.</summary>
        public void TakeTurn()
        {
            double once = Time(1);
            int runs = (int)Math.Ceiling(Turn.TotalNanoseconds / Math.Min(best, once));
            best = Math.Min(best, once > 10 * Turn.TotalNanoseconds ? once : Time(runs));
        }

        private double Time(int runs)
        {
            long start = Stopwatch.GetTimestamp();
            for (int count = 0; count < runs; count++)
            {
                run();
            }

            return Math.Max(Stopwatch.GetTimestamp() - start, 1) * 1e9 / Stopwatch.Frequency / runs;
        }
    }
}
