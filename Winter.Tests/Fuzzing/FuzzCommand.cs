using System.Diagnostics;
using System.Text.Json;

namespace Winter.Tests.Fuzzing;

/// <summary>The command for campaigns that are longer than a test should be.</summary>
internal static class FuzzCommand
{
    /// <summary>The command with which a campaign starts a worker.</summary>
    public const string Work = "work";

    private const int SeedsPerReport = 5000;

    private const string Usage = """
        usage: dotnet Winter.Tests.dll programs|mutants [OPTION...]
          --first SEED      the first seed (0)
          --count N         how many seeds to try (1000)
          --hardware NAME   native, no-avx512, no-avx2 or no-intrinsics
          --keep-going      go on after a failure
          --show            print the sources, and run nothing
        """;

    public static int Run(string[] arguments)
    {
        if (arguments is [Work, var order])
        {
            JsonSerializer.Deserialize<Campaign>(order)!.Work(Console.Out, Console.Error);
            return 0;
        }

        var campaign = arguments is [var name, .. var options] && Enum.TryParse(name, true, out Subject subject)
            ? Parse(new Campaign(subject, 0, 1000), options)
            : null;
        if (campaign is null)
        {
            Console.Error.WriteLine(Usage);
            return 2;
        }

        return arguments.Contains("--show") ? Show(campaign) : Run(campaign, arguments.Contains("--keep-going"));
    }

    private static Campaign? Parse(Campaign campaign, string[] options) => options switch
    {
        [] => campaign,
        ["--first", var text, .. var rest] when long.TryParse(text, out long first) =>
            Parse(campaign with { First = first }, rest),
        ["--count", var text, .. var rest] when long.TryParse(text, out long count) =>
            Parse(campaign with { Count = count }, rest),
        ["--hardware", var name, .. var rest] when Hardware.All.Any(known => known.Name == name) =>
            Parse(campaign with { HardwareName = name }, rest),
        ["--keep-going" or "--show", .. var rest] => Parse(campaign, rest),
        _ => null,
    };

    private static int Show(Campaign campaign)
    {
        for (long seed = campaign.First; seed < campaign.First + campaign.Count; seed++)
        {
            Console.WriteLine($"# seed {seed}\n{Specimen.Of(campaign.Subject, seed).Source}");
        }

        return 0;
    }

    private static int Run(Campaign campaign, bool keepsGoing)
    {
        var clock = Stopwatch.StartNew();
        SortedDictionary<string, int> tally = new(StringComparer.Ordinal);
        foreach (var (index, progress) in campaign.Run().Index())
        {
            tally[progress.Label] = tally.GetValueOrDefault(progress.Label) + 1;
            if (progress.Label == Verdict.Failure)
            {
                Console.WriteLine(campaign.Describe(progress));
                if (!keepsGoing)
                {
                    break;
                }
            }

            if ((index + 1) % SeedsPerReport == 0)
            {
                Console.Error.WriteLine(Summary());
            }
        }

        Console.WriteLine(Summary());
        return tally.ContainsKey(Verdict.Failure) ? 1 : 0;

        string Summary() => $"{tally.Values.Sum()} seeds in {(int)clock.Elapsed.TotalSeconds} s: "
            + string.Join("; ", tally.Select(pair => $"{pair.Value} {pair.Key}"));
    }
}
