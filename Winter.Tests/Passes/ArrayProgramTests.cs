using System.Globalization;
using Winter.Diagnostics;
using Winter.Lowering;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

/// <summary>Set WINTER_ARRAY_PROGRAMS to try more programs than a quick run does.</summary>
public sealed class ArrayProgramTests
{
    private static readonly double[] Arguments = [-1, 2, 19, int.MaxValue];

    private static int Programs =>
        int.Parse(Environment.GetEnvironmentVariable("WINTER_ARRAY_PROGRAMS") ?? "40", CultureInfo.InvariantCulture);

    [Fact]
    public void PassesKeepOutcomesAndPromisesHold()
    {
        int tried = 0;
        var sources = Enumerable.Range(0, Programs).Select(seed => new ArrayPrograms(seed).Generate());
        foreach (var subject in sources.Select(Subject.TryCreate).OfType<Subject>())
        {
            subject.AssertSameOutcomes(Target.Scalar, Arguments);
            subject.AssertSameOutcomes(Target.Lanes, Arguments);
            AssertPromisesHold(subject);
            AssertCompiledCodeAgrees(subject);
            tried++;
        }

        // The others have a fault that the binder finds.
        Assert.InRange(tried, Programs * 9 / 10, Programs);
    }

    private static void AssertCompiledCodeAgrees(Subject subject)
    {
        var (plain, program) = (subject.Lowered, WinterProgram.Compile(subject.Source));
        var cases = Arguments
            .SelectMany(a => Arguments.Select(b => (A: (int)a, B: (int)b, Outcome: Subject.Outcome(plain, a, b))))
            .Where(run => run.Outcome is long)
            .ToList();
        int[] expected = [.. cases.Select(run => (int)(long)run.Outcome)];
        var scalar = program.GetFunction<Func<int, int, int>>("main");
        Assert.True(expected.SequenceEqual(cases.Select(run => scalar(run.A, run.B))), $"Scalar:\n{subject.Source}");

        int[] inLanes = new int[cases.Count];
        program.GetMapKernel<int, int, int>("main")
            .Run([.. cases.Select(run => run.A)], [.. cases.Select(run => run.B)], inLanes);
        Assert.True(expected.SequenceEqual(inLanes), $"Lanes:\n{subject.Source}");
    }

    private static void AssertPromisesHold(Subject subject)
    {
        var refusals = new DiagnosticBag();
        Guarantees.CheckStrict([subject.Main], refusals);
        var cost = Guarantees.CostOf(subject.Main).Cost ?? new StaticCost(long.MaxValue, 0, long.MaxValue);
        var (plain, metered) = (subject.Lowered, subject.Optimized(Target.Scalar, Metering.Steps));
        foreach (var (a, b) in Arguments.Zip(Arguments.Reverse()))
        {
            if (Subject.Outcome(plain, a, b) is FaultKind)
            {
                Assert.True(
                    refusals.HasErrors, $"Strict mode accepts this, but main({a}, {b}) faults:\n{subject.Source}");
                continue;
            }

            foreach (var run in new[] { Subject.AfterRunning(plain, a, b), Subject.AfterRunning(metered, a, b) })
            {
                bool isWithin = run.StepsTaken <= cost.Steps && run.BytesAllocated <= cost.HeapBytes;
                Assert.True(isWithin, $"{cost} is too low:\n{subject.Source}");
            }
        }
    }
}
