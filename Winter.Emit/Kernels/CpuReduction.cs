using System.Numerics;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Reduces on the processor. Each thread takes a block from the inputs to a few results while it is in the cache, and
/// the calling thread combines those.
/// </summary>
internal sealed unsafe class CpuReduction<T> : Reduction<T>
{
    /// <summary>
    /// Blocks shrink until each further thread has this many, so that few inputs that are slow still use every core.
    /// They shrink no more, since the last rounds of a block have too few pairs to fill the lanes.
    /// </summary>
    private const int BlocksPerThread = 32;

    private const int SmallestBlock = 64;
    private const int SmallestBriefBlock = 1 << 12;
    private const int LargestBlock = 1 << 15;

    /// <summary>Code for groups is made once the kernel has been given so many elements in all.</summary>
    private const int ElementsThatPayForCode = 1 << 18;

    /// <summary>A group's numbers must fit in the registers.</summary>
    private const int MaxGroupedBytes = 16;

    /// <summary>A longer function gains little from a group, which has a copy of it for each element.</summary>
    private const int MaxGroupedInstructions = 40;

    private readonly CpuKernel map;
    private readonly CpuKernel round;
    private readonly KernelLayout layout;
    private readonly Combiner combiner;
    private readonly KernelSettings settings;
    private Groups? groups;
    private long elementsSeen;
    private ReductionCode<T>? last;

    public CpuReduction(KernelLayout layout, CpuKernel map, CpuKernel round, Combiner combiner, KernelSettings settings)
        : base(map, round, combiner, settings.Limits)
    {
        (this.layout, this.map, this.round, this.combiner, this.settings) = (layout, map, round, combiner, settings);
    }

    protected override T Reduce(KernelLaunch launch, int count)
    {
        var code = CodeFor(launch, count);
        int results = code.ResultsOf(count);
        using var workspace = new ReductionCode<T>.Workspace(results);
        fixed (byte* start = &workspace.Start)
        {
            launch.Ports[^1] = new Port(null, (nint)start, (long)results * Size);
            launch.Range = KernelRange.Linear(0, count);
            map.Run(code, launch, round.IsOpenEnded);
            if (results > 1)
            {
                round.Compute(code.Finish, launch, KernelRange.Linear(0, results), bins: 0, worker: null);
            }

            return workspace.First;
        }
    }

    private ReductionCode<T> CodeFor(KernelLaunch launch, int count)
    {
        var watch = map.Watch(launch, partner: round);
        if (groups is null && (elementsSeen += count) >= ElementsThatPayForCode)
        {
            groups = settings.Limits.Compiling(layout.Function.Span, MakeGroups, launch.Cancellation);
        }

        long share = count / (1 + (BlocksPerThread * (map.Threads - 1L)));
        int least = groups?.Map is not null || map.IsBrief(count) ? SmallestBriefBlock : SmallestBlock;
        var parts = new ReductionParts(
            map.CodeFor(watch, launch.Cancellation),
            round.CodeFor(watch, launch.Cancellation),
            groups?.Map,
            groups?.Round,
            Block: (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(share, least, LargestBlock)),
            Output: launch.Ports.Length - 1);
        return last is { } known && known.Parts == parts ? known : last = new ReductionCode<T>(parts);
    }

    /// <summary>A group changes the order in which the calls are made, so they must have no way to show that.</summary>
    private Groups MakeGroups()
    {
        var results = KernelLayout.Copying(combiner.Function, [combiner.Partial], [combiner.Partial]);
        return Suits(round, results)
            ? new Groups(Suits(map, layout) ? Compile(layout) : null, Compile(results))
            : new Groups(null, null);

        RangeCode Compile(KernelLayout each) => ((CpuKernel)settings.Compile(combiner.LayGroups(each)))
            .CodeFor(Metering.None, CancellationToken.None);

        static bool Suits(CpuKernel kernel, KernelLayout each) =>
            each.LaneObstacle is null && each.Strides.Max() <= MaxGroupedBytes && !kernel.IsOpenEnded
            && !kernel.MayFault && kernel.Optimized.Summary.Size <= MaxGroupedInstructions;
    }

    private sealed record Groups(RangeCode? Map, RangeCode? Round);
}
