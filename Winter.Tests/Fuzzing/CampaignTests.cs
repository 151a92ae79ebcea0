namespace Winter.Tests.Fuzzing;

/// <summary>Short campaigns. The environment variable <c>WINTER_FUZZ</c> makes them that many times as long.</summary>
public sealed class CampaignTests
{
    /// <summary>Keeps the campaigns on seeds of their own, however long they are.</summary>
    private const long SeedsApart = 1_000_000_000;

    private static readonly long Scale =
        long.TryParse(Environment.GetEnvironmentVariable("WINTER_FUZZ"), out long times) ? times : 1;

    [Theory]
    [InlineData("native", 0, 500)]
    [InlineData("no-avx512", 1, 200)]
    [InlineData("no-avx2", 2, 80)]
    [InlineData("no-intrinsics", 3, 80)]
    public void EveryBackEndAgreesWithTheInterpreter(string hardware, int block, int count)
    {
        var labels = Run(new Campaign(Subject.Programs, block * SeedsApart, count * Scale, hardware));

        int agreed = labels.Count(label => label is Verdict.Agreed or Verdict.AgreedOnFaults);
        Assert.InRange(agreed, labels.Count * 0.95, labels.Count);
        Assert.Contains(Verdict.AgreedOnFaults, labels);
    }

    [Fact]
    public void DamagedSourcesGiveDiagnosticsOrRun()
    {
        var labels = Run(new Campaign(Subject.Mutants, 0, 600 * Scale));

        Assert.Contains(Mutant.Refused, labels);
        Assert.Contains(Verdict.Agreed, labels);
    }

    private static List<string> Run(Campaign campaign) =>
    [
        .. campaign.Run().Select(progress =>
        {
            Assert.True(progress.Label != Verdict.Failure, campaign.Describe(progress));
            return progress.Label;
        }),
    ];
}
