using System.Globalization;
using Winter.Bench;
using Winter.Bench.Harness;
using Winter.Bench.Workloads;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string[] filters = [.. args.Except(["--short"])];
var chosen = Catalog.All.Where(workload => filters.Length == 0 || filters.Any(workload.Name.Contains)).ToList();
if (chosen.Count == 0)
{
    string names = string.Join(", ", Catalog.All.Select(workload => workload.Name));
    Console.Error.WriteLine($"Usage: Winter.Bench [--short] [NAME...], where a name is part of: {names}");
    return 2;
}

var results = Results.Measure(chosen, isShort: args.Contains("--short"));

Console.WriteLine("| Workload | Contender | Time | Speed against the first | Allocated |");
Console.WriteLine("| --- | --- | --: | --: | --: |");
foreach (var workload in results.All.GroupBy(measurement => measurement.Workload))
{
    foreach (var (index, row) in workload.Index())
    {
        string time = row.Nanoseconds < 1e6 ? $"{row.Nanoseconds / 1e3:F1} µs" : $"{row.Nanoseconds / 1e6:F2} ms";
        string speed = index == 0 ? "" : $"{workload.First().Nanoseconds / row.Nanoseconds:G3}x";
        string name = index == 0 ? row.Workload : "";
        Console.WriteLine($"| {name} | {row.Contender.Replace("<", "\\<")} | {time} | {speed} | {row.Bytes:N0} B |");
    }
}

Console.WriteLine();
Console.WriteLine("| Measure | Result | Target | Met |");
Console.WriteLine("| --- | --: | --: | --- |");
foreach (var target in Targets.Of(results))
{
    string bound = $"{(target.IsCeiling ? "at most" : "at least")} {target.Bound}{target.Unit}";
    string isMet = target.IsMet ? "yes" : "**no**";
    Console.WriteLine($"| {target.Measure} | {target.Value:G3}{target.Unit} | {bound} | {isMet} |");
}

return 0;
