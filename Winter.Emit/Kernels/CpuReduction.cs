using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Reduces on the processor. Each thread takes a block from the inputs to one result while it is in the cache.
/// </summary>
internal sealed unsafe class CpuReduction<T>(CpuKernel map, CpuKernel round) : Reduction<T>
{
    /// <summary>
    /// Blocks shrink until each further thread has this many, so that few inputs that are slow still use every core.
    /// They shrink no more, since the last rounds of a block have too few pairs to fill the lanes.
    /// </summary>
    private const int BlocksPerThread = 32;

    private const int SmallestBlock = 64;
    private const int LargestBlock = 1 << 14;

    /// <summary>The odd element of a round is moved here, so the round is told of no end to its pairs.</summary>
    private static readonly Datum[] NoOddElement = [new(int.MaxValue)];

    public override T Run(KernelLaunch launch, Port input, int count)
    {
        long wanted = Math.Min(count / (1 + (BlocksPerThread * (map.Threads - 1L))), LargestBlock);
        int block = Math.Max((int)BitOperations.RoundUpToPowerOf2((uint)wanted), SmallestBlock);
        int blocks = ((count - 1) / block) + 1;
        var code = new BlockCode(map.CodeFor(launch), round.CodeFor(launch), block);
        using var results = new Workspace(blocks);
        fixed (byte* start = &results.Start)
        {
            Port[] ports = [input, new Port(null, (nint)start, blocks * Size)];
            new ParallelRun(map, code, launch with { Ports = ports, Range = KernelRange.Linear(0, count) }).Complete();

            object? context = launch.Context;
            RunState.Start(out var state, map.Limits, ref CallArguments.Locate(ref context), launch.Cancellation);
            state.Deadline = launch.Deadline;
            using var activation = Activation.Begin(ref state, launch.Loan, map.Site);
            try
            {
                return code.Combine((nint)start, blocks, ref state);
            }
            catch (Exception thrown) when (activation.Note(thrown))
            {
                throw;
            }
        }
    }

    private static ref T At(nint start, int index) => ref Unsafe.Add(ref Unsafe.AsRef<T>((void*)start), index);

    /// <summary>Room for some results, and after them for the first round of those.</summary>
    private readonly struct Workspace(int count) : IDisposable
    {
        private readonly T[] elements = ArrayPool<T>.Shared.Rent(count + ((count + 1) / 2));

        public ref byte Start => ref Unsafe.As<T, byte>(ref elements[0]);

        public void Dispose() =>
            ArrayPool<T>.Shared.Return(elements, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
    }

    /// <summary>Goes from the inputs in the first port to the result of each block in the second.</summary>
    private sealed class BlockCode(RangeCode map, RangeCode round, int block) : RangeCode
    {
        public override KernelReport Report => map.Report;

        public override (int Width, int Height) Tile => (block, 1);

        public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state)
        {
            using var workspace = new Workspace(block);
            nint* mapPorts = stackalloc nint[] { ports[0], 0 };
            fixed (byte* results = &workspace.Start)
            {
                for (int done = 0; done < range.Width; done += block)
                {
                    var (first, count) = (range.X + done, Math.Min(block, range.Width - done));
                    mapPorts[1] = (nint)results - ((nint)first * Size);
                    map.Run(mapPorts, KernelRange.Linear(first, count), uniforms, ref state);
                    At(ports[1], first / block) = Combine((nint)results, count, ref state);
                }
            }
        }

        /// <summary>Combines the results at the start of a workspace.</summary>
        public T Combine(nint results, int count, ref RunState state)
        {
            nint* ports = stackalloc nint[] { results, results + ((nint)count * Size) };
            try
            {
                for (; count > 1; (count, ports[0], ports[1]) = ((count + 1) / 2, ports[1], ports[0]))
                {
                    round.Run(ports, KernelRange.Linear(0, count / 2), NoOddElement, ref state);
                    if (count % 2 == 1)
                    {
                        At(ports[1], count / 2) = At(ports[0], count - 1);
                    }
                }
            }
            catch (WinterRuntimeException fault)
            {
                // A pair is no element of the input.
                fault.ElementIndex = null;
                throw;
            }

            return At(ports[0], 0);
        }
    }
}
