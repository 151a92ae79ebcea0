using System.Buffers;
using Winter.Gpu.Emission;
using Winter.Ir;
using Winter.Kernels;
using Winter.Runtime;

namespace Winter.Gpu.Running;

/// <summary>What a launch tells the host.</summary>
/// <param name="Words">The words of <see cref="Control"/>.</param>
/// <param name="Unfinished">The elements that ran out of fuel, or paused.</param>
internal sealed record Outcome(long[] Words, int[] Unfinished)
{
    public bool Hungry => this[Control.Hungry] != 0;

    public int? FirstStarved => ElementIn(Control.FirstStarved);

    public int? FirstFault => ElementIn(Control.FirstFault);

    private long this[Control word] => Words[(int)word];

    /// <summary>The fault of a launch that had one element.</summary>
    public WinterRuntimeException Fault(KernelProgram program) =>
        program.Sites[(int)this[Control.FaultSite]].Fault(this[Control.FaultValue], this[Control.FaultBound]);

    private int? ElementIn(Control word) => this[word] == int.MaxValue ? null : (int)this[word];
}

/// <summary>Moves the data of one run to the device and back, and makes its launches.</summary>
internal sealed class Launcher(Connection connection, GpuKernel kernel, KernelLaunch run, Workspace workspace)
{
    private readonly KernelPlan plan = kernel.Program.Plan;
    private readonly GpuMemory[] buffers = new GpuMemory[(int)KernelBuffer.FirstPort + run.Ports.Length];
    private readonly long[] words = new long[(int)ControlWords.Uniform(run.Ports.Length, run.Uniforms.Length)];
    private KernelRange batch;

    private GpuMemory this[KernelBuffer role]
    {
        get => buffers[(int)role];
        set => buffers[(int)role] = value;
    }

    /// <summary>Sends what all the batches share.</summary>
    public void Begin()
    {
        var hostArrays = new DataImage(kernel.Program.Tables.End);
        List<(GpuMemory Memory, long Offset)> resident = [];
        foreach (var (index, uniform) in run.Uniforms.Index())
        {
            bool isBuffer = plan.Function.ParameterTypes[plan.FirstUniform + index].Form == Form.Buffer;
            long bits = isBuffer ? hostArrays.Add(uniform.Reference) : uniform.AsInt64;
            if (isBuffer && uniform.Reference is GpuMemory memory)
            {
                resident.Add((memory, bits = hostArrays.Skip(memory.Bytes)));
            }

            Set(ControlWords.Uniform(run.Ports.Length, index), bits);
        }

        workspace.LoadData(kernel.Program.Tables, hostArrays);
        var data = Reserve(KernelBuffer.Data, hostArrays.End);
        resident.ForEach(buffer => data.CopyFrom(buffer.Memory, 0, buffer.Memory.Bytes, to: buffer.Offset));
        Reserve(KernelBuffer.Control, words.Length * sizeof(long));
        Set(Control.Part, kernel.Code.Index);
        Set(Control.Steps, kernel.Program.Limits.Steps ?? 0);
        Set(Control.FirstStarved, int.MaxValue);
        Set(Control.FirstFault, int.MaxValue);
        if (run.Bins.Memory is GpuMemory bins)
        {
            this[KernelBuffer.Bins] = bins;
            Set(Control.BinsOrigin, run.Bins.Start);
        }
        else
        {
            Reserve(KernelBuffer.Bins, run.Bins.Bytes).Write(0, run.Bins.Start, run.Bins.Bytes);
        }
    }

    public void BeginBatch(KernelRange next)
    {
        batch = next;
        long count = (long)batch.Width * batch.Height;
        Set(Control.X, batch.X);
        Set(Control.Y, batch.Y);
        Set(Control.Width, batch.Width);
        Set(Control.Count, count);
        Reserve(KernelBuffer.Retries, count * sizeof(int));
        Reserve(KernelBuffer.Unfinished, count * sizeof(int));
        Reserve(KernelBuffer.Records, count * kernel.Program.Records.Words * sizeof(long));
        Reserve(KernelBuffer.Deposits, kernel.Program.Records.DepositsOf(count) * Deposit.Bytes);
        foreach (var (index, port) in run.Ports.Index())
        {
            // Other elements are packed into a buffer that holds just this batch.
            var (role, bytes) = (KernelBuffer.FirstPort + index, count * plan.Strides[index]);
            bool isInPlace = port.Memory is not null && !IsOverwrittenEarly(index);
            this[role] = isInPlace ? (GpuMemory)port.Memory! : workspace.Reserve(role, bytes);
            Set(ControlWords.Origin(index), isInPlace ? StartOfBatch(index) : 0);
            Set(ControlWords.Pitch(index), isInPlace ? batch.Pitch : batch.Width);
            if (!isInPlace && port.Memory is GpuMemory original)
            {
                this[role].CopyFrom(original, StartOfBatch(index), bytes);
            }
        }

        CopyRows(plan.Inputs, outputs: false, (memory, offset, host, bytes) => memory.Write(offset, host, bytes));
    }

    /// <summary>Runs some elements of the batch again, or else all of them for the first time.</summary>
    public Outcome Launch(int[]? retries, long fuel)
    {
        Set(Control.Fuel, fuel);
        Set(Control.IsRetry, retries is null ? 0 : 1);
        this[KernelBuffer.Control].Write<long>(words);
        this[KernelBuffer.Retries].Write<int>(retries);
        int threads = retries?.Length ?? (batch.Width * batch.Height);
        connection.Use(() => kernel.Code.Kernel.Launch(threads, Array.ConvertAll(buffers, memory => memory.Buffer)));

        long[] told = new long[(int)Control.Fuel];
        this[KernelBuffer.Control].Read<long>(told);
        if (told[(int)Control.Overflowed] != 0)
        {
            throw Tally.Overflow(kernel.Program.Root.Span);
        }

        TakeDeposits((int)told[(int)Control.DepositCount]);
        int[] unfinished = new int[told[(int)Control.UnfinishedCount]];
        this[KernelBuffer.Unfinished].Read<int>(unfinished);
        return new Outcome(told, unfinished);
    }

    public void EndBatch() =>
        CopyRows(plan.Outputs, outputs: true, (memory, offset, host, bytes) => memory.Read(offset, host, bytes));

    public void End()
    {
        if (run.Bins.Memory is null)
        {
            this[KernelBuffer.Bins].Read(0, run.Bins.Start, run.Bins.Bytes);
        }
    }

    private void TakeDeposits(int count)
    {
        if (count > 0)
        {
            var deposits = ArrayPool<Deposit>.Shared.Rent(count);
            this[KernelBuffer.Deposits].Read(deposits.AsSpan(0, count));
            run.Tally!.Add(deposits.AsSpan(0, count));
            ArrayPool<Deposit>.Shared.Return(deposits);
        }
    }

    private void Set(Control word, long value) => words[(int)word] = value;

    private GpuMemory Reserve(KernelBuffer role, long bytes) => this[role] = workspace.Reserve(role, bytes);

    /// <summary>
    /// Whether an input is also an output that is written through a window. An element may run out of fuel halfway
    /// through that, and must find its input as it was when it starts again.
    /// </summary>
    private bool IsOverwrittenEarly(int port) => kernel.Program.Windows.Any(
        window => window.IsOutput && window.Port != port && run.Ports[window.Port].Overlaps(run.Ports[port]));

    private nint StartOfBatch(int port) =>
        run.Ports[port].Start + (nint)((((long)batch.Y * batch.Pitch) + batch.X) * plan.Strides[port]);

    /// <summary>Copies the batch's part of each of the host's ports that has some columns or windows.</summary>
    private void CopyRows(Column[] columns, bool outputs, Action<GpuMemory, long, nint, long> copy)
    {
        var (rows, width) = batch.Width == batch.Pitch ? (1, batch.Width * batch.Height) : (batch.Height, batch.Width);
        var windows = kernel.Program.Windows.Where(window => window.IsOutput == outputs);
        var ports = columns.Select(column => column.Port).Union(windows.Select(window => window.Port));
        foreach (int port in ports.Where(port => run.Ports[port].Memory is null))
        {
            long stride = plan.Strides[port];
            for (long row = 0; row < rows; row++)
            {
                nint host = StartOfBatch(port) + (nint)(row * batch.Pitch * stride);
                copy(this[KernelBuffer.FirstPort + port], row * width * stride, host, width * stride);
            }
        }
    }
}
