using System.Reflection;
using System.Runtime.InteropServices;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;

namespace Winter.Tests.Gpu.PtxInterpreter;

/// <summary>
/// Interprets the PTX that a CUDA device would be given, one thread after another. That shows what ILGPU's PTX back end
/// makes of a kernel, and any address that is misaligned or out of bounds. It shows nothing of NVIDIA's assembler.
/// </summary>
internal sealed class PtxDriver : Driver
{
    public override DeviceProfile Profile { get; } = new("PTX interpreter");

    public override DriverBuffer Allocate(long bytes) => new Buffer(new byte[bytes]);

    public override DriverKernel Load(MethodInfo entry, long slotBytes)
    {
        var compiled = CodeGenerator.Ptx(entry);
        return new LoadedKernel(PtxFunction.ParseAll(compiled.PTXAssembly)[compiled.Name]);
    }

    public override void Dispose()
    {
    }

    private sealed class Buffer(byte[] contents) : DriverBuffer
    {
        public byte[] Bytes => contents;

        public override void Write(long offset, ReadOnlySpan<byte> source) =>
            source.CopyTo(contents.AsSpan((int)offset));

        public override void Read(long offset, Span<byte> target) =>
            contents.AsSpan((int)offset, target.Length).CopyTo(target);

        public override void CopyFrom(DriverBuffer source, long offset, long bytes, long to) =>
            source.Read(offset, contents.AsSpan((int)to, (int)bytes));

        public override void Dispose()
        {
        }
    }

    private sealed class LoadedKernel(PtxFunction entry) : DriverKernel
    {
        /// <summary>The kernel takes the number of threads, and then the address and the length of each view.</summary>
        public override void Launch(int threads, DriverBuffer[] buffers)
        {
            byte[][] global = [.. buffers.Cast<Buffer>().Select(buffer => buffer.Bytes)];
            for (int thread = threads - 1; thread >= 0; thread--)
            {
                var frame = entry.NewFrame(global, thread);
                MemoryMarshal.Write(frame.Own.AsSpan(entry.Parameters[0]), threads);
                foreach (var (index, buffer) in global.Index())
                {
                    var view = (PtxFrame.AddressOf(index), buffer.LongLength);
                    MemoryMarshal.Write(frame.Own.AsSpan(entry.Parameters[1 + index]), view);
                }

                entry.Run(frame);
            }
        }
    }
}
