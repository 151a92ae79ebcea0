using Winter.Bench.Harness;
using Winter.Bench.Races;
using Winter.Bench.Workloads;

namespace Winter.Bench;

/// <summary>Prints results as Markdown.</summary>
internal static class Tables
{
    /// <summary>Each ratio is the other's time over Winter's, so more is better.</summary>
    public static void OfRaces(Results results, string[] races)
    {
        List<(string Title, Func<string, double> Ratio)> ratios =
        [
            ("Over C#", race => results.Speedup(race)),
            ("Contracted, over C#", race => results.Speedup(race, of: Contender.Contracted)),
        ];
        if (Ispc.Installed is not null)
        {
            ratios.Add(("Over ISPC", race => results.Speedup(race, Contender.Ispc)));
            ratios.Add(("Contracted, over ISPC", race => results.Speedup(race, Contender.Ispc, Contender.Contracted)));
        }

        string[] target = Ispc.Installed is null ? [] : ["ISPC's best target"];
        Heading(["Race", "Group", "Winter", .. ratios.Select(column => column.Title), .. target], textColumns: 2);
        foreach (string race in races)
        {
            Row(
            [
                race, RaceCatalog.GroupOf(race), Duration(results.Time(race)),
                .. ratios.Select(column => $"{column.Ratio(race):F2}"),
                .. target.Select(_ => results.Find(race, Contender.Ispc)!.Contender[Contender.Ispc.Length..]),
            ]);
        }

        string[] kernels = [.. races.Intersect(RaceCatalog.Kernels)];
        if (kernels.Length > 1)
        {
            Summary($"Geometric mean of {kernels.Length} kernels", Results.GeometricMean);
            Summary("Worst kernel", Enumerable.Min);
        }

        void Summary(string name, Func<IEnumerable<double>, double> of) => Row(
        [
            $"**{name}**", "", "", .. ratios.Select(column => $"**{of(kernels.Select(column.Ratio)):F2}**"),
            .. target.Select(_ => ""),
        ]);
    }

    public static void OfMaths(Results results, IEnumerable<string> functions)
    {
        Heading(["Function", "A call", "Over System.Math", "In lanes", "Over TensorPrimitives", "Over ISPC"], 1);
        foreach (string name in functions)
        {
            double overIspc = results.Speedup(name, Contender.Ispc);
            Row(
            [
                name,
                $"{results.Time(name, MathsFunctions.Calls) / MathsFunctions.Count:F1} ns",
                $"{results.Speedup(name, MathsFunctions.SystemMath, MathsFunctions.Calls):F2}",
                $"{results.Time(name) / MathsFunctions.Count:F2} ns",
                $"{results.Speedup(name, MathsFunctions.Tensors):F2}",
                double.IsNaN(overIspc) ? "" : $"{overIspc:F2}",
            ]);
        }
    }

    public static void OfTimes(IEnumerable<Measurement> measurements)
    {
        Heading(["Workload", "Contender", "Time", "Speed against the first", "Allocated"], textColumns: 2);
        foreach (var workload in measurements.GroupBy(measurement => measurement.Workload))
        {
            foreach (var (index, row) in workload.Index())
            {
                string speed = index == 0 ? "" : $"{workload.First().Nanoseconds / row.Nanoseconds:G3}x";
                string name = index == 0 ? row.Workload : "";
                Row([name, row.Contender.Replace("<", "\\<"), Duration(row.Nanoseconds), speed, $"{row.Bytes:N0} B"]);
            }
        }
    }

    public static void OfTargets(IEnumerable<Target> targets)
    {
        Heading(["Measure", "Met", "Result", "Target"], textColumns: 2);
        foreach (var target in targets)
        {
            string bound = $"{(target.IsCeiling ? "at most" : "at least")} {target.Bound}{target.Unit}";
            Row([target.Measure, target.IsMet ? "yes" : "**no**", $"{target.Value:#,0.##}{target.Unit}", bound]);
        }
    }

    private static string Duration(double nanoseconds) => nanoseconds switch
    {
        < 1e3 => $"{nanoseconds:F0} ns",
        < 1e6 => $"{nanoseconds / 1e3:F1} µs",
        _ => $"{nanoseconds / 1e6:F2} ms",
    };

    private static void Heading(string[] titles, int textColumns)
    {
        Console.WriteLine();
        Row(titles);
        Row([.. titles.Select((_, index) => index < textColumns ? "---" : "--:")]);
    }

    private static void Row(string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
