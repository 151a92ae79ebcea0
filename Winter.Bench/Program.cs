using System.Globalization;
using Winter.Bench;
using Winter.Bench.Harness;
using Winter.Bench.Races;
using Winter.Bench.Workloads;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
string[] filters = [.. args.Except(["--short", "--times"])];
string[] races = [.. RaceCatalog.Names.Where(name => IsChosen(name, "races", RaceCatalog.GroupOf(name)))];
Workload[] workloads = [.. Catalog.All.Where(workload => IsChosen(workload.Name))];
Workload[] maths = [.. MathsFunctions.All.Where(workload => IsChosen(workload.Name, "functions"))];
if (races.Length + maths.Length + workloads.Length == 0)
{
    string groups = string.Join(", ", RaceCatalog.Names.Select(RaceCatalog.GroupOf).Distinct());
    var names = MathsFunctions.All.Concat(Catalog.All).Select(workload => workload.Name);
    Console.Error.WriteLine($"""
        Usage: Winter.Bench [--short] [--times] [NAME...]
          --short  Fewer and shorter runs
          --times  The time of every contender in a race, besides the ratios
          NAME     'functions' (the maths), 'races', a group of races ({groups}),
                   or part of: {string.Join(", ", RaceCatalog.Names.Concat(names))}
        """);
    return 2;
}

bool isShort = args.Contains("--short");
var raced = Heats.Measure(races, maths, isShort);
var others = Contest.Measure(workloads, isShort);
var results = new Results([.. raced, .. others]);
if (races.Length > 0)
{
    Console.WriteLine(Ispc.Installed?.Version ?? "ISPC is left out: it needs 'ispc' and 'cc' on PATH.");
    Tables.OfRaces(results, races);
}

if (maths.Length > 0)
{
    Tables.OfMaths(results, maths.Select(workload => workload.Name));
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
