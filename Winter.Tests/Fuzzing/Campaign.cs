using System.Diagnostics;
using System.Text.Json;

namespace Winter.Tests.Fuzzing;

/// <summary>What is fed to the compiler.</summary>
internal enum Subject { Programs, Mutants }

/// <summary>What a worker says of each seed, as a line of JSON.</summary>
internal sealed record Progress(long Seed, string Label, string? Report);

/// <summary>
/// Tries a range of seeds in a worker process. Wrong machine code can kill or hang the process that runs it, so the
/// seed is then blamed, and a new worker takes up the next.
/// </summary>
internal sealed record Campaign(Subject Subject, long First, long Count, string HardwareName = "native")
{
    /// <summary>Far more than one seed takes, shrinking included, on a busy machine.</summary>
    private static readonly TimeSpan HangsAfter = TimeSpan.FromMinutes(5);

    /// <summary>
    /// A worker shrinks only so many failures of one kind, since one fault may account for thousands.
    /// </summary>
    private const int MaxShrunkAlike = 3;

    public IEnumerable<Progress> Run()
    {
        for (long next = First; next < First + Count;)
        {
            foreach (var progress in (this with { First = next, Count = First + Count - next }).RunWorker())
            {
                next++;
                yield return progress;
            }
        }
    }

    /// <summary>What the worker does.</summary>
    public void Work(TextWriter output, TextWriter log)
    {
        if (!Hardware.Named(HardwareName).IsInForce())
        {
            throw new InvalidOperationException($"The runtime has not honoured the switch for '{HardwareName}'.");
        }

        Dictionary<string, int> failures = [];
        for (long seed = First; seed < First + Count; seed++)
        {
            var specimen = Specimen.Of(Subject, seed);
            var (label, finding) = specimen.Run();
            string? report = finding?.Kind;
            if (finding is not null
                && (failures[finding.Kind] = failures.GetValueOrDefault(finding.Kind) + 1) <= MaxShrunkAlike)
            {
                log.WriteLine($"shrinking seed {seed}: {finding.Kind}");
                report = specimen.Shrink(finding);
            }

            output.WriteLine(JsonSerializer.Serialize(new Progress(seed, label, report)));
        }
    }

    public string Describe(Progress failure) =>
        $"=== {Subject.ToString().ToLowerInvariant()} --first {failure.Seed} --count 1 --hardware {HardwareName}\n"
        + failure.Report;

    private IEnumerable<Progress> RunWorker()
    {
        using var worker = Process.Start(WorkerStart())!;
        var log = worker.StandardError.ReadToEndAsync();
        try
        {
            for (long seed = First; seed < First + Count; seed++)
            {
                var line = worker.StandardOutput.ReadLineAsync();
                bool hangs = !line.Wait(HangsAfter);
                if (hangs || line.Result is null)
                {
                    worker.Kill();
                    string lastWords = log.Result[..Math.Min(log.Result.Length, 4000)];
                    string source = Specimen.Of(Subject, seed).Source.ToString();
                    yield return new Progress(
                        seed, Verdict.Failure, $"the worker {(hangs ? "hangs" : "dies")}\n{lastWords}\n{source}");
                    yield break;
                }

                yield return JsonSerializer.Deserialize<Progress>(line.Result)!;
            }
        }
        finally
        {
            worker.Kill();
        }
    }

    private ProcessStartInfo WorkerStart()
    {
        var start = ChildProcess.Of(ChildProcess.Tests, FuzzCommand.Work, JsonSerializer.Serialize(this));
        if (Hardware.Named(HardwareName).Switch is { } name)
        {
            start.Environment[name] = "0";
        }
        else
        {
            // The JIT can miscompile the compiler itself at its last tier, which a short run would not reach.
            start.Environment["DOTNET_TC_CallCountingDelayMs"] = "0";
        }

        return start;
    }
}
