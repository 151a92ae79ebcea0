using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Passes;
using Winter.Text;

namespace Winter.Runtime;

/// <summary>Computes a range of a kernel's elements on this thread.</summary>
internal delegate void RangeRunner(
    ReadOnlySpan<nint> ports, KernelRange range, ReadOnlySpan<Datum> uniforms, ref RunState state);

/// <summary>Compiles for lanes, or gives null if they would not beat scalar code of this cost.</summary>
internal delegate RangeRunner? LoopCompiler(KernelPlan plan, Metering metering, int scalarCost);

/// <summary>
/// What scalar code calls for an <see cref="Op.Spread"/>. It refuses until the loop has taken about as long in scalar
/// code as compiling it for lanes will, so a program that runs briefly never pays for that.
/// </summary>
/// <remarks>Nothing here is inlined, since that would add to the frame of a call with a short array.</remarks>
internal sealed class LaneLoop
{
    /// <summary>A few milliseconds, in the units of <see cref="LaneWork.Cost"/>.</summary>
    private const long CompileCost = 1 << 24;

    private static readonly object Key = new();

    [ThreadStatic]
    private static Datum[]? operands;

    [ThreadStatic]
    private static Dictionary<(Kind, int), Array>? scratch;

    private readonly LaneWork work;
    private readonly IrType[] scratchTypes;
    private readonly FaultSite site;
    private long spent;
    private int hasBegunCompiling;
    private volatile RangeRunner? code;

    private LaneLoop(LaneWork work) =>
        (this.work, scratchTypes, site) = (work, work.ScratchTypes, new(FaultKind.Timeout, work.Function.Span));

    /// <summary>The SIMD back end is built on the scalar one, so it is supplied from above.</summary>
    public static LoopCompiler? Compiler { get; set; }

    /// <summary>Whether any block has been done in lanes.</summary>
    public bool HasRun { get; private set; }

    public static LaneLoop For(LaneWork work) =>
        work.Function.FindDerived<LaneLoop>(Key) ?? work.Function.AddDerived(Key, new LaneLoop(work));

    /// <summary>Where this thread puts the instruction's operands before it calls <c>Run</c>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Datum[] Operands(int count) => operands?.Length >= count ? operands : operands = new Datum[count];

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Pass(Datum[] all, int index, long bits) => all[index] = new Datum((ulong)bits);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Pass(Datum[] all, int index, object? reference) => all[index] = Datum.OfReference(reference);

    /// <summary>This thread's buffer for one of the results that have no target.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Array Scratch(int index)
    {
        var type = scratchTypes[index];
        return CollectionsMarshal.GetValueRefOrAddDefault(scratch ??= [], (type.Kind, index), out _)
            ??= Array.CreateInstance(type.ElementClrType, LaneWork.ScratchLength);
    }

    /// <summary>Runs a block for a call that cannot be stopped, and tells whether it did.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Run()
    {
        RunState state = default;
        return RunPolling(ref state);
    }

    /// <summary>Runs a block, and tells whether it did.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool RunPolling(ref RunState state)
    {
        // The index is no operand, but the count and the number of turns that are left are.
        var given = operands.AsSpan(0, 1 + (2 * work.Targets) + work.Function.ParameterTypes.Length);
        try
        {
            // A kernel's thread would take a fault in here for one of its own elements'.
            return state.Worker is null
                && RuntimeHelpers.TryEnsureSufficientExecutionStack()
                && (code ?? CompileIfDue(given[1].AsInt64, state)) is { } ready
                && TryLanes(ready, (int)given[0].Bits, given[2..], ref state);
        }
        finally
        {
            given.Clear();
        }
    }

    /// <summary>Makes the code for lanes now. Tests call this, so as not to wait for it.</summary>
    public void Compile()
    {
        using var unlimited = CompileBudget.Enter(null);
        var (function, builder) = (work.Function, new IrBuilder());
        IrType[] withRow = [IrType.I32, .. function.ParameterTypes];
        var inGrid = builder.Define(
            new IrFunction(function.Name, function.Span, withRow, function.ResultTypes),
            parameters => new Rewriter(function, builder).Inline([parameters[0], .. parameters[2..]]));
        var plan = new KernelPlan(
            inGrid,
            IsGrid: false,
            Strides: Array.ConvertAll(function.ResultTypes, type => type.ElementBytes),
            Inputs: [],
            Outputs: [.. function.ResultTypes.Select((type, port) => new Column(port, 0, type))]);
        code = Compiler?.Invoke(plan, work.Polls ? Metering.Polling : Metering.None, work.Cost);
    }

    private RangeRunner? CompileIfDue(long turns, in RunState state)
    {
        if (hasBegunCompiling == 0 && Interlocked.Add(ref spent, turns * work.Cost) >= CompileCost
            && Interlocked.Exchange(ref hasBegunCompiling, 1) == 0)
        {
            // Compiling must not use up a call's time, nor its stack.
            if (state.Deadline is not (0 or RunLimits.Never))
            {
                Task.Run(Compile);
            }
            else
            {
                DeepRecursion.OnFreshStack(this, static loop => loop.Compile());
            }
        }

        return code;
    }

    private unsafe bool TryLanes(RangeRunner ready, int count, ReadOnlySpan<Datum> given, ref RunState state)
    {
        var types = work.Function.ResultTypes;
        Span<GCHandle> pins = stackalloc GCHandle[types.Length];
        nint* ports = stackalloc nint[types.Length];
        try
        {
            for (int port = 0; port < types.Length; port++)
            {
                var (buffer, start) = port < work.Targets
                    ? ((Array?)given[2 * port].Reference, given[(2 * port) + 1].AsInt64)
                    : (Scratch(port - work.Targets), 0);
                if (buffer is null || start < 0 || start + count > buffer.Length)
                {
                    return false;
                }

                pins[port] = GCHandle.Alloc(buffer, GCHandleType.Pinned);
                ports[port] = pins[port].AddrOfPinnedObject() + (nint)(start * types[port].ElementBytes);
            }

            if (work.Polls)
            {
                state.Poll(site);
            }

            ready(new(ports, types.Length), KernelRange.Linear(0, count), given[(2 * work.Targets)..], ref state);
            return HasRun || (HasRun = true);
        }
        catch (WinterRuntimeException fault) when (fault.Kind != FaultKind.Timeout)
        {
            return false;
        }
        finally
        {
            foreach (var pin in pins)
            {
                if (pin.IsAllocated)
                {
                    pin.Free();
                }
            }
        }
    }
}
