using System.Runtime.CompilerServices;

namespace Winter.Tests.Hosting;

/// <summary>These measure the whole process, so nothing else runs beside them.</summary>
[Collection(nameof(MemoryTests))]
[CollectionDefinition(nameof(MemoryTests), DisableParallelization = true)]
public sealed class MemoryTests
{
    private static readonly WinterOptions Options = new()
    {
        Library = WinterProgram.Compile("def twice(x) : x + x def scaled(double x) : 2 * x"),
        Host = new WinterHost().WithFunction("one", () => 1),
    };

    [Fact]
    public void TenThousandProgramsLeaveMemoryFlat()
    {
        CompileAndDrop(0, 500);
        long before = SettledMemory();

        CompileAndDrop(500, 10_000);

        // Keeping as little as a hundred bytes of each would be too much.
        Assert.InRange(SettledMemory() - before, long.MinValue, 1_000_000);
    }

    [Fact]
    public void NothingSharedKeepsADroppedProgramAlive()
    {
        var source = UseEveryFeature();

        SettledMemory();

        Assert.False(source.IsAlive);
    }

    private static void CompileAndDrop(int first, int count)
    {
        for (int i = first; i < first + count; i++)
        {
            var program = WinterProgram.Compile(
                $"struct P {{ int n }} def f(int x) : twice(P(x + {i}).n) + one()", Options);
            Assert.Equal((2 * i) + 3, program.GetFunction<Func<int, int>>("f")(1));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseEveryFeature()
    {
        var source = new WinterSource("dropped", """
            struct P { double x }
            def op_add(P a, P b) : P(a.x + b.x)
            def f(double x) : sin(scaled(x)) / toDouble(one() / toInt32(x + 1))
            def g(P p) : \(double y) -> P(p.x + y)
            """);
        var program = WinterProgram.Compile([source], Options);
        program.GetMapKernel<double, double>("f").Run(new double[10], new double[10]);
        Assert.Equal(
            3, program.InvokeAsValue("g", program.Evaluate("P(1)")).As<Func<double, ValueTuple<double>>>()(2).Item1);
        return new WeakReference(source.Source);
    }

    /// <summary>Emitted code is freed by finalizers, over several collections.</summary>
    private static long SettledMemory()
    {
        for (int i = 0; i < 6; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        return GC.GetTotalMemory(forceFullCollection: true);
    }
}
