using System.Buffers;
using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Simd;

/// <summary>
/// A kernel compiled for this processor's SIMD lanes. Any number of threads may run parts of it at once.
/// </summary>
internal sealed unsafe class SimdKernel
{
    private readonly KernelPlan plan;
    private readonly LaneLayout layout;
    private readonly KernelCode code;
    private readonly bool canRunAgain;

    /// <summary>For each port, where in the frame a batch that is not full is put together.</summary>
    private readonly int[] staging;
    private readonly int frameBytes;
    private readonly int frameReferences;

    private SimdKernel(KernelPlan plan, Metering metering, VectorType vectors)
    {
        this.plan = plan;
        var function = Pipeline.For(Target.Lanes, metering).Run(plan.Function);
        layout = LaneLayout.Choose(function, plan.IsGrid, vectors);
        bool[] varies = [.. function.ParameterTypes.Select((_, index) => Varies(index))];
        var compiler = new LaneCompiler(layout, metering);
        code = new KernelEmitter(plan, new UniformityCache().For(function, varies), compiler).Emit();
        canRunAgain = !CallsImpureHost(function);
        staging = Array.ConvertAll(plan.Strides, stride => compiler.Frame.Allocate(stride * layout.Lanes));
        (frameBytes, frameReferences) = (compiler.Frame.Bytes, compiler.Frame.References);
        Fallbacks = [.. compiler.Fallbacks.Distinct()];

        // The second parameter is the row, which a batch that is one row high agrees on.
        bool Varies(int parameter) => parameter == 1 ? layout.Rows > 1 : parameter < plan.FirstUniform;
    }

    /// <summary>The number of elements that are computed together.</summary>
    public int Lanes => layout.Lanes;

    /// <summary>Ranges run fastest when their sizes are multiples of the tile's.</summary>
    public int TileWidth => layout.Columns;

    public int TileHeight => layout.Rows;

    /// <summary>Each place that runs lane by lane, and why.</summary>
    public IReadOnlyList<(TextSpan Span, string Reason)> Fallbacks { get; }

    /// <summary>Compiles for the widest vectors there are. Tests pass narrower ones.</summary>
    public static SimdKernel Compile(KernelPlan plan, Metering metering, VectorType? vectors = null) =>
        new(plan, metering, vectors ?? VectorType.Widest);

    /// <summary>
    /// Computes a range on this thread, giving each element the budgets in <paramref name="state"/>. If elements fault,
    /// this throws the fault of the first, unless finding that one would mean calling an impure host function twice.
    /// </summary>
    public void Run(ReadOnlySpan<nint> ports, KernelRange range, ReadOnlySpan<Datum> uniforms, ref RunState state)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(frameBytes + KernelFrame.Alignment);
        object?[] references = ArrayPool<object?>.Shared.Rent(frameReferences);
        var (steps, allocation) = (state.Steps, state.Bytes);
        try
        {
            fixed (byte* start = bytes)
            {
                byte* frame = start + (-(nint)start & (KernelFrame.Alignment - 1));
                *(FrameHeader*)frame = new FrameHeader { Steps = steps, Bytes = allocation };
                PassUniforms(uniforms, frame, references);
                var runner = new Runner(this, ports, range, frame, references);
                runner.Run(range.X, range.Y, range.Width, range.Height, ref state);
            }
        }
        finally
        {
            (state.Steps, state.Bytes) = (steps, allocation);
            ArrayPool<byte>.Shared.Return(bytes);
            ArrayPool<object?>.Shared.Return(references, clearArray: true);
        }
    }

    // The summary alone would blame any recursion and any closure.
    private static bool CallsImpureHost(IrFunction function) =>
        function.Summary.Effects.HasFlag(Effects.CallsImpureHost)
        && CallGraph.Reachable(function).SelectMany(callee => callee.Body.Descendants())
            .Any(instruction => instruction is { Op: Op.CallHost, Host.IsPure: false });

    private void PassUniforms(ReadOnlySpan<Datum> uniforms, byte* frame, object?[] references)
    {
        for (int i = 0; i < uniforms.Length; i++)
        {
            var place = code.Uniforms[i];
            if (place.Type.IsReference)
            {
                references[place.Offset] = uniforms[i].Reference;
            }
            else
            {
                // Every place is aligned to eight bytes, and its low bytes come first.
                *(ulong*)(frame + place.Offset) = uniforms[i].Bits;
            }
        }
    }

    /// <summary>Cuts a range into batches.</summary>
    private readonly ref struct Runner(
        SimdKernel kernel, ReadOnlySpan<nint> ports, KernelRange range, byte* frame, object?[] references)
    {
        private readonly ReadOnlySpan<nint> ports = ports;

        private ref FrameHeader Header => ref *(FrameHeader*)frame;

        private nint* PortTable => (nint*)(frame + kernel.code.Ports);

        public void Run(int x, int y, int width, int height, ref RunState state)
        {
            WinterRuntimeException fault;
            try
            {
                for (int row = 0; row < height; row += kernel.TileHeight)
                {
                    RunStrip(x, y + row, width, Math.Min(kernel.TileHeight, height - row), ref state);
                }

                return;
            }
            catch (WinterRuntimeException caught) when (caught.Kind != FaultKind.Timeout)
            {
                fault = caught;
            }

            // The lanes before the one that faulted were cut short, and so were the rows above it.
            var (left, top) = (Header.X, Header.Y);
            var (down, across) = Math.DivRem(Header.Lane, kernel.TileWidth);
            if (kernel.canRunAgain)
            {
                Run(left, top, x + width - left, down, ref state);
                Run(left, top + down, across, 1, ref state);
            }

            fault.ElementIndex = ((long)(top + down) * range.GridWidth) + left + across;
            throw fault;
        }

        private void RunStrip(int x, int y, int width, int rows, ref RunState state)
        {
            int whole = rows == kernel.TileHeight ? width / kernel.TileWidth : 0;
            if (whole > 0)
            {
                for (int port = 0; port < ports.Length; port++)
                {
                    PortTable[port] = (nint)ElementAt(port, x, y);
                }

                Launch(x, y, whole, kernel.TileWidth, rows, range.Pitch, ref state);
            }

            for (int left = width - (whole * kernel.TileWidth); left > 0; left -= kernel.TileWidth)
            {
                RunStaged(x + width - left, y, Math.Min(kernel.TileWidth, left), rows, ref state);
            }
        }

        /// <summary>Runs a batch that is not full in the frame, where it can read and write whole vectors.</summary>
        private void RunStaged(int x, int y, int columns, int rows, ref RunState state)
        {
            for (int port = 0; port < ports.Length; port++)
            {
                PortTable[port] = (nint)(frame + kernel.staging[port]);
                new Span<byte>((byte*)PortTable[port], kernel.Lanes * kernel.plan.Strides[port]).Clear();
                CopyTile(port, x, y, columns, rows, isOutward: false);
            }

            Launch(x, y, 1, columns, rows, kernel.TileWidth, ref state);
            int copied = -1;
            foreach (var output in kernel.plan.Outputs)
            {
                if (output.Port != copied)
                {
                    CopyTile(output.Port, x, y, columns, rows, isOutward: true);
                    copied = output.Port;
                }
            }
        }

        private void CopyTile(int port, int x, int y, int columns, int rows, bool isOutward)
        {
            int stride = kernel.plan.Strides[port];
            for (int row = 0; row < rows; row++)
            {
                var inPort = new Span<byte>(ElementAt(port, x, y + row), columns * stride);
                byte* staged = (byte*)PortTable[port] + (row * kernel.TileWidth * stride);
                var inFrame = new Span<byte>(staged, columns * stride);
                (isOutward ? inFrame : inPort).CopyTo(isOutward ? inPort : inFrame);
            }
        }

        private byte* ElementAt(int port, int x, int y) =>
            (byte*)ports[port] + ((((long)(y - range.Y) * range.Pitch) + x - range.X) * kernel.plan.Strides[port]);

        private void Launch(int x, int y, int batches, int columns, int rows, int pitch, ref RunState state)
        {
            int laneBytes = kernel.layout.HasWideMasks ? sizeof(long) : sizeof(int);
            var mask = new Span<byte>(frame + kernel.code.Mask.Offset, kernel.Lanes * laneBytes);
            mask.Clear();
            for (int row = 0; row < rows; row++)
            {
                mask.Slice(row * kernel.TileWidth * laneBytes, columns * laneBytes).Fill(byte.MaxValue);
            }

            (Header.X, Header.Y, Header.Batches, Header.Lane, Header.Pitch) = (x, y, batches, 0, pitch);
            kernel.code.Method(references, (nint)frame, ref state);
        }
    }
}
