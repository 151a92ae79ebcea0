using Winter.Passes;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>The source that a seed stands for, and the test that it is put to.</summary>
internal abstract class Specimen
{
    public abstract Phrase Source { get; }

    public static Specimen Of(Subject subject, long seed) =>
        subject == Subject.Programs ? new WellTyped(seed) : new Mutant(seed);

    public Verdict Run() => Run(Source.ToString());

    /// <summary>The smallest source found that fails in the same way, after what it gets wrong.</summary>
    public string Shrink(Finding finding)
    {
        string shrunk = new Shrinker(text => Run(text).Finding?.Kind == finding.Kind).Shrink(Source).ToString();
        return $"{Run(shrunk).Finding ?? finding}\n{shrunk}";
    }

    protected abstract Verdict Test(string text);

    private Verdict Run(string text)
    {
        Pipeline.Verifies = true;
        try
        {
            return Test(text);
        }
        catch (Exception crash)
        {
            return Verdict.Failed(Finding.Of(crash));
        }
    }
}
