using System.Globalization;
using Winter.Bench;
using Winter.Bench.Harness;
using Winter.Bench.Races;
using Winter.Bench.Workloads;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string[] filters = [.. args.Except(["--short", "--times"])];
string[] races = [.. RaceCatalog.Names.Where(name => IsChosen(name, "races", RaceCatalog.GroupOf(name)))];
Workload[] workloads = [.. Catalog.All.Where(workload => IsChosen(workload.Name))];
if (races.Length + workloads.Length == 0)
{
    Console.Error.WriteLine($"""
        Usage: Winter.Bench [--short] [--times] [NAME...]
          --short  Fewer and shorter runs
          --times  The time of every contender in a race, besides the ratios
          NAME     'races', a group of races ({string.Join(", ", RaceCatalog.Names.Select(RaceCatalog.GroupOf).Distinct())}),
                   or part of: {string.Join(", ", RaceCatalog.Names.Concat(Catalog.All.Select(each => each.Name)))}
        """);
    return 2;
}

bool isShort = args.Contains("--short");
var raced = Heats.Measure(races, isShort);
var others = Contest.Measure(workloads, isShort);
var results = new Results([.. raced, .. others]);
if (races.Length > 0)
{
    Console.WriteLine(Ispc.Installed?.Version ?? "ISPC is left out: it needs 'ispc' and 'cc' on PATH.");
    Tables.OfRaces(results, races);
}

if ((args.Contains("--times") ? results.All : others) is { Count: > 0 } times)
{
    Tables.OfTimes(times);
}

if (Targets.Of(results).ToList() is { Count: > 0 } targets)
{
    Tables.OfTargets(targets);
}

return 0;

bool IsChosen(string name, params string[] groups) =>
    filters.Length == 0 || filters.Any(filter => name.Contains(filter) || groups.Contains(filter));
