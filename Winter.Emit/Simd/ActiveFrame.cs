using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>The memory in which one thread runs a kernel's code, borrowed for one range.</summary>
internal readonly unsafe struct ActiveFrame : IDisposable
{
    private readonly byte[] bytes;
    private readonly object?[] references;
    private readonly GCHandle pin;
    private readonly byte* start;

    public ActiveFrame(KernelCode code, ReadOnlySpan<Datum> uniforms, in RunState state)
    {
        Code = code;
        bytes = ArrayPool<byte>.Shared.Rent(code.FrameBytes + KernelFrame.Alignment);
        references = ArrayPool<object?>.Shared.Rent(code.FrameReferences);
        pin = GCHandle.Alloc(bytes, GCHandleType.Pinned);
        start = (byte*)pin.AddrOfPinnedObject();
        start += -(nint)start & (KernelFrame.Alignment - 1);
        Header = new FrameHeader
        {
            Steps = state.Steps,
            Bytes = state.Bytes,
            Parking = { TurnsBetweenLooks = code.TurnsBetweenLooks, Price = Parking.UsualPrice },
        };
        foreach (var (offset, bits) in code.Constants)
        {
            new Span<ulong>(At(offset), code.Layout.Vectors.Bytes / sizeof(ulong)).Fill(bits);
        }

        for (int i = 0; i < uniforms.Length; i++)
        {
            Pass(code.Uniforms[i], uniforms[i]);
        }
    }

    public KernelCode Code { get; }

    public ref FrameHeader Header => ref *(FrameHeader*)start;

    /// <summary>Where each port has the first element of the next launch.</summary>
    public Span<nint> Ports => new(start + Code.Ports, Code.Plan.Strides.Length);

    public byte* At(int offset) => start + offset;

    /// <summary>
    /// Runs batches that lie side by side, each with so many columns and rows of elements. It stops early after a batch
    /// that has parked some lanes.
    /// </summary>
    public void Launch(int x, int y, int batches, int columns, int rows, int pitch, ref RunState state)
    {
        int laneBytes = Code.Layout.HasWideMasks ? sizeof(long) : sizeof(int);
        var mask = new Span<byte>(At(Code.Mask.Offset), Code.Layout.Lanes * laneBytes);
        mask.Clear();
        for (int row = 0; row < rows; row++)
        {
            mask.Slice(row * Code.Layout.Columns * laneBytes, columns * laneBytes).Fill(byte.MaxValue);
        }

        (Header.X, Header.Y, Header.Lane, Header.Pitch, Header.Parking.Parked) = (x, y, 0, pitch, 0);

        // The stack is aligned to 16 bytes only. Spilled vectors that straddle cache lines can cost a third more.
        Call(batches: 0, padding: 0, ref state);
        Call(batches, padding: (int)Header.VectorOnStack & (KernelFrame.Alignment - 1), ref state);
    }

    public void Dispose()
    {
        pin.Free();
        ArrayPool<byte>.Shared.Return(bytes);
        ArrayPool<object?>.Shared.Return(references, clearArray: true);
    }

    /// <summary>Calls the code from further down the stack. With one tier, its own frame never changes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Call(int batches, int padding, ref RunState state)
    {
        // Using the room keeps the JIT from doing without it.
        byte* room = stackalloc byte[KernelFrame.Alignment + padding];
        (Header.Batches, Header.VectorOnStack) = (batches, (nint)room);
        Code.Method(references, (nint)start, ref state);
    }

    private void Pass(Place place, Datum uniform)
    {
        if (place.Type.IsReference)
        {
            references[place.Offset] = uniform.Reference;
        }
        else
        {
            // Every place is aligned to eight bytes, and its low bytes come first.
            *(ulong*)At(place.Offset) = uniform.Bits;
        }
    }
}
