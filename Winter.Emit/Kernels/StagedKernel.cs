using System.Buffers;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Lets a device take the host's types that are of fixed size but not plain, such as arrays, classes and nullables. The
/// host packs and unpacks them, a chunk at a time. A buffer of them makes a round trip by way of the host, and any
/// other port that is on the device is packed already.
/// </summary>
internal sealed class StagedKernel(DeviceKernel inner, KernelLayout layout) : DeviceKernel
{
    private const int MaxChunkBytes = 16 << 20;

    private readonly (int Port, Staging Staging)[] stagings =
    [
        .. from operand in layout.Operands
           where !operand.Marshaller.IsPlain
           select (operand.Port, new Staging(operand, layout.Outputs.Contains(operand), layout.Function.Span)),
    ];

    public override KernelReport Report => inner.Report;

    public override unsafe void Run(KernelLaunch launch)
    {
        if (Array.Find(stagings, entry => launch.Ports[entry.Port].IsUnpacked) is (int remote, { } staging))
        {
            RunOnCopy(launch, remote, staging.IsOutput);
            return;
        }

        var staged = Array.FindAll(stagings, entry => launch.Ports[entry.Port].Memory is null);
        if (staged is [])
        {
            inner.Run(launch);
            return;
        }

        long elements = (long)launch.Range.Width * launch.Range.Height;
        int size = staged.Sum(entry => entry.Staging.Size);
        int count = (int)Math.Clamp(MaxChunkBytes / size, 1, elements);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(count * size);
        fixed (byte* start = buffer)
        {
            var chunks = new Chunks(launch.Range, (1, 1), count);
            for (long i = 0; i < chunks.Count; i++)
            {
                RunChunk(launch, chunks[i], staged, (nint)start);
            }
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>An output is read too, since a launch may fill only a part of it.</summary>
    private unsafe void RunOnCopy(KernelLaunch launch, int port, bool isOutput)
    {
        var buffer = launch.Ports[port];
        long[] copy = new long[(buffer.Start + buffer.Bytes + sizeof(long) - 1) / sizeof(long)];
        buffer.Memory!.Read<long>(copy);
        fixed (long* start = copy)
        {
            Port[] ports = [.. launch.Ports];
            ports[port] = new Port(null, (nint)start + buffer.Start, buffer.Bytes);
            Run(launch with { Ports = ports });
        }

        if (isOutput)
        {
            buffer.Memory.Write<long>(copy);
        }
    }

    private void RunChunk(KernelLaunch launch, KernelRange chunk, (int Port, Staging Staging)[] staged, nint free)
    {
        // Only a grid has rows, and it has no other port whose pitch could differ.
        var range = chunk with { Pitch = chunk.Width };
        long first = ((long)range.Y * range.Pitch) + range.X, count = (long)range.Width * range.Height;
        Port[] ports = [.. launch.Ports];
        foreach (var (port, staging) in staged)
        {
            ports[port] = new Port(null, free - (nint)(first * staging.Size), (first + count) * staging.Size);
            free += (nint)(count * staging.Size);
        }

        Convert(outputs: false);
        inner.Run(launch with { Ports = ports, Range = range });
        Convert(outputs: true);

        void Convert(bool outputs)
        {
            foreach (var (port, staging) in staged.Where(entry => entry.Staging.IsOutput == outputs))
            {
                staging.Convert(launch.Ports[port], chunk, ports[port].Start + (nint)(first * staging.Size), launch);
            }
        }
    }
}
