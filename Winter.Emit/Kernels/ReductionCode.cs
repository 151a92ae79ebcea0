using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>What the code of a reduction on the processor is put together from.</summary>
/// <param name="Map">Gives a result for each input.</param>
/// <param name="Round">Combines pairs of results.</param>
/// <param name="GroupMap">If there is one, it does the map and three rounds in registers.</param>
/// <param name="GroupRound">If there is one, it does three rounds in registers.</param>
/// <param name="Block">How many inputs are taken at a time. It is a power of two.</param>
/// <param name="Output">The port of the results, which follows that of any inputs.</param>
internal readonly record struct ReductionParts(
    RangeCode Map, RangeCode Round, RangeCode? GroupMap, RangeCode? GroupRound, int Block, int Output);

/// <summary>
/// Goes from the inputs to one result for each <i>branch</i> of the tree, which is a run of neighbours.
/// </summary>
internal sealed unsafe class ReductionCode<T>(ReductionParts parts) : RangeCode
{
    private const int Group = Combiner.Group;

    /// <summary>Further rounds of a block would have too few pairs to fill the lanes.</summary>
    private const int LargestBranch = Group * Group * Group;

    private readonly int branch = Math.Min(parts.Block, LargestBranch);

    public ReductionParts Parts => parts;

    public override KernelReport Report => parts.Map.Report;

    public override (int Width, int Height) Tile => (parts.Block, 1);

    /// <summary>Combines the results, which start a workspace, and leaves the total as the first of them.</summary>
    public RangeCode Finish => field ??= new FinishCode(this);

    private static int Size => Unsafe.SizeOf<T>();

    public int ResultsOf(int count) => ((count - 1) / branch) + 1;

    public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state)
    {
        using var workspace = new Workspace(Math.Min(parts.Block, range.Width));
        nint* mapPorts = stackalloc nint[] { ports[0], 0 };
        fixed (byte* start = &workspace.Start)
        {
            for (int done = 0, count; done < range.Width; done += count)
            {
                // Whole branches go together, and a last one that is short goes alone.
                int first = range.X + done, left = Math.Min(parts.Block, range.Width - done);
                count = left < branch ? left : left - (left % branch);
                var (map, each) = parts.GroupMap is null || count % Group != 0
                    ? (parts.Map, 1)
                    : (parts.GroupMap, Group);
                mapPorts[parts.Output] = (nint)start - ((nint)(first / each) * Size);
                map.Run(mapPorts, KernelRange.Linear(first / each, count / each), uniforms, ref state);
                var target = Elements(ports[parts.Output], first / branch, ResultsOf(count));
                Combine((nint)start, count / each, target, ref state);
            }
        }
    }

    private static Span<T> Elements(nint port, int start, int count) =>
        MemoryMarshal.CreateSpan(ref Unsafe.Add(ref Unsafe.AsRef<T>((void*)port), start), count);

    /// <summary>Does rounds on the results at the start of a workspace, until they fit the target.</summary>
    private void Combine(nint results, int count, Span<T> target, ref RunState state)
    {
        nint* ports = stackalloc nint[] { results, results + ((nint)count * Size) };
        try
        {
            for (; count > target.Length; (ports[0], ports[1]) = (ports[1], ports[0]))
            {
                if (parts.GroupRound is { } grouped && count % Group == 0 && count / Group >= target.Length)
                {
                    grouped.Run(ports, KernelRange.Linear(0, count /= Group), [], ref state);
                    continue;
                }

                parts.Round.Run(ports, KernelRange.Linear(0, count / 2), Combiner.NoOddElement, ref state);
                Elements(ports[0], count - 1, count % 2).CopyTo(Elements(ports[1], count / 2, 1));
                count = (count + 1) / 2;
            }
        }
        catch (WinterRuntimeException fault)
        {
            // A pair is no element of the input.
            fault.ElementIndex = null;
            throw;
        }

        Elements(ports[0], 0, count).CopyTo(target);
    }

    /// <summary>Room for some results, and after them for the first round of those.</summary>
    public readonly struct Workspace(int count) : IDisposable
    {
        private readonly T[] elements = ArrayPool<T>.Shared.Rent(count + ((count + 1) / 2));

        public T First => elements[0];

        public ref byte Start => ref Unsafe.As<T, byte>(ref MemoryMarshal.GetArrayDataReference(elements));

        public void Dispose() =>
            ArrayPool<T>.Shared.Return(elements, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
    }

    private sealed class FinishCode(ReductionCode<T> whole) : RangeCode
    {
        public override KernelReport Report => whole.Report;

        public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state)
        {
            nint results = ports[whole.Parts.Output];
            whole.Combine(results, range.Width, Elements(results, 0, 1), ref state);
        }
    }
}
