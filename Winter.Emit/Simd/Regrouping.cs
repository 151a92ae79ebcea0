using System.Collections.Concurrent;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// Keeps a few slow elements from holding up their batches. A batch <i>parks</i> them, by saving their values at the
/// top of a turn, and goes on without them. They are finished later, together with those of other batches. That takes a
/// second piece of code, so it starts only once a kernel has lost about as much time as compiling that would take.
/// It pauses while too few batches share the finishing, as in short ranges of a picture.
/// </summary>
internal sealed class Regrouping(KernelCode kernel, Uniformity uniformity, Resumption resumption)
{
    private const int RegretsThatPayForCode = 1 << 14;

    /// <summary>Parking saves a batch its wait, and has costs of its own, so this many must share each wait.</summary>
    private const int BatchesThatPayForWait = 3;

    /// <summary>So large that a kernel which loses by parking tries it only now and then.</summary>
    private const int RegretsPerBatch = 1 << 9;

    private readonly Lazy<KernelCode?> code = new(() => Compile(kernel, uniformity, resumption));
    private readonly ConcurrentQueue<Stragglers> spare = [];
    private long regrets;

    /// <summary>Whether to park at every chance from the start. Tests turn this on.</summary>
    public bool IsEager { get; set; }

    /// <summary>Whether batches now park lanes.</summary>
    public bool IsOn => (IsEager || Volatile.Read(ref regrets) >= RegretsThatPayForCode) && code.Value is not null;

    /// <summary>Lets a frame's batches park, and gives what takes their lanes, if that pays by now.</summary>
    public Stragglers? Begin(ActiveFrame frame, ReadOnlySpan<Datum> uniforms, in RunState state)
    {
        if (!IsOn)
        {
            return null;
        }

        ref var parking = ref frame.Header.Parking;
        parking = (IsEager ? default : parking) with { IsAllowed = true };
        var stragglers = spare.TryDequeue(out var used) ? used : new Stragglers(code.Value!);
        stragglers.Begin(uniforms, state, parking);
        return stragglers;
    }

    public void End(ActiveFrame frame, Stragglers? stragglers)
    {
        long change = frame.Header.Parking.Regrets;
        if (stragglers is not null)
        {
            change = RegretsPerBatch * (stragglers.BatchesRelieved - (BatchesThatPayForWait * stragglers.Waits));
            stragglers.End();
            spare.Enqueue(stragglers);
        }

        // This only steers, so it does not matter if two threads race, and one's change is lost.
        if (change != 0)
        {
            Volatile.Write(ref regrets, Math.Clamp(Volatile.Read(ref regrets) + change, 0, 2 * RegretsThatPayForCode));
        }
    }

    /// <summary>Gives null if the loop would be much slower there, as its lanes no longer agree on a counter.</summary>
    private static KernelCode? Compile(KernelCode kernel, Uniformity uniformity, Resumption resumption)
    {
        var (function, site) = resumption.Build();
        var (original, layout) = (kernel.Plan, kernel.Layout with { Rows = 1 });
        var plan = original with
        {
            Function = function,
            Strides = [.. original.Strides, .. site.Saved.Select(saved => LaneLayout.StoredBytes(saved.Type))],
            Inputs = [.. site.Saved.Select((saved, i) => new Column(original.Strides.Length + i, 0, saved.Type))],
        };
        var resumed = KernelEmitter.Analyze(plan, layout, new UniformityCache());
        return CountDear(resumed, site) > CountDear(uniformity, resumption.Site)
            ? null
            : KernelEmitter.Emit(plan, resumed, new LaneCompiler(layout, Metering.None), site, version: null)();
    }

    /// <summary>Counts what in the loop is done for each lane, and costs far more that way than once for all.</summary>
    private static int CountDear(Uniformity uniformity, ParkingSite site) => site.Loop.Body.Descendants().Count(
        instruction => uniformity.ModeOf(instruction) switch
        {
            Mode.Vector => instruction.Op is Op.Load or Op.Call or Op.Loop,
            var mode => mode == Mode.LaneByLane,
        });
}
