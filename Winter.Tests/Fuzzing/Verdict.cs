namespace Winter.Tests.Fuzzing;

/// <summary>What became of one seed. A campaign counts the seeds under each label.</summary>
internal sealed record Verdict(string Label, Finding? Finding = null)
{
    public const string Agreed = "agreed";
    public const string AgreedOnFaults = "agreed, faults included";
    public const string Failure = "failed";

    public static Verdict Failed(Finding finding) => new(Failure, finding);
}
