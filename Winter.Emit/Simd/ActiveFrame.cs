using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>The memory in which one thread runs a kernel's code, borrowed for one range.</summary>
internal sealed unsafe class ActiveFrame : IDisposable
{
    /// <summary>It is on the pinned heap.</summary>
    private readonly byte[] bytes;
    private readonly object?[] references;
    private readonly byte* start;
    private (int Columns, int Rows) masked;

    /// <summary>For each version, how far below the stack of <see cref="Launch"/> it keeps its vectors.</summary>
    private nint generalDepth, speculativeDepth;

    private ActiveFrame(KernelCode code)
    {
        Code = code;
        bytes = GC.AllocateArray<byte>(code.FrameBytes + KernelFrame.Alignment, pinned: true);
        references = new object?[code.FrameReferences];
        start = (byte*)Unsafe.AsPointer(ref bytes[0]);
        start += -(nint)start & (KernelFrame.Alignment - 1);
        Ports = (nint*)At(code.Ports);
        foreach (var (offset, vector) in code.Constants)
        {
            vector.CopyTo(new Span<byte>(At(offset), vector.Length));
        }
    }

    public KernelCode Code { get; }

    public Backoff Backoff { get; } = new();

    public Backoff RowBackoff { get; } = new();

    public ref FrameHeader Header => ref *(FrameHeader*)start;

    /// <summary>Where each port has the first element of the next launch.</summary>
    public nint* Ports { get; }

    public static ActiveFrame Borrow(KernelCode code, ReadOnlySpan<Datum> uniforms, in RunState state)
    {
        var frame = code.Spare.Take() ?? new ActiveFrame(code);
        ref var header = ref frame.Header;
        (header.Steps, header.Bytes) = (state.Steps, state.Bytes);
        header.Parking = new Parking { TurnsBetweenLooks = code.TurnsBetweenLooks, Price = Parking.UsualPrice };
        for (int i = 0; i < uniforms.Length; i++)
        {
            frame.Pass(code.Uniforms[i], uniforms[i]);
        }

        return frame;
    }

    public byte* At(int offset) => start + offset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PointAt(in HostRange host, int x, int y) => host.Locate(x, y, Ports);

    /// <summary>Says how many columns and rows of each batch have an element, from the next launch on.</summary>
    public void Activate(int columns, int rows)
    {
        if (masked == (columns, rows))
        {
            return;
        }

        masked = (columns, rows);
        int laneBytes = Code.Layout.HasWideMasks ? sizeof(long) : sizeof(int);
        var mask = new Span<byte>(At(Code.Mask.Offset), Code.Layout.Lanes * laneBytes);
        mask.Clear();
        for (int row = 0; row < rows; row++)
        {
            mask.Slice(row * Code.Layout.Columns * laneBytes, columns * laneBytes).Fill(byte.MaxValue);
        }
    }

    /// <summary>
    /// Runs batches that lie side by side. It stops early after a batch that has parked some lanes, or at one that the
    /// speculative version gives up.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Launch(bool speculates, int x, int y, int batches, int pitch, ref RunState state)
    {
        ref var header = ref Header;
        (header.X, header.Y, header.Lane, header.Pitch) = (x, y, 0, pitch);
        (header.HasGivenUp, header.Parking.Parked) = (false, 0);

        // The stack is aligned to 16 bytes only. Spilled vectors that straddle cache lines can cost a third more.
        var method = speculates ? Code.Speculative! : Code.Method;
        ref nint depth = ref speculates ? ref speculativeDepth : ref generalDepth;
        nint here = (nint)(&batches);
        if (depth == 0)
        {
            Call(method, batches: 0, padding: 0, ref state);
            depth = here - header.VectorOnStack;
        }

        Call(method, batches, padding: (int)(here - depth) & (KernelFrame.Alignment - 1), ref state);
    }

    /// <summary>Runs some elements of a row, or none, in scalar code.</summary>
    public void RunScalars(in HostRange host, int x, int y, int count, ref RunState state)
    {
        if (count > 0)
        {
            PointAt(host, x, y);
            (Header.X, Header.Y, Header.Batches, Header.Lane) = (x, y, count, 0);
            Code.Scalar.Value(references, (nint)start, ref state);
        }
    }

    public void Dispose()
    {
        if (references.Length > 0)
        {
            Array.Clear(references);
        }

        Code.Spare.Keep(this);
    }

    /// <summary>Calls the code from further down the stack. With one tier, its own frame never changes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void Call(KernelMethod method, int batches, int padding, ref RunState state)
    {
        // Using the room keeps the JIT from doing without it.
        byte* room = stackalloc byte[KernelFrame.Alignment + padding];
        ref var header = ref Header;
        (header.Batches, header.VectorOnStack) = (batches, (nint)room);
        method(references, (nint)start, ref state);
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
