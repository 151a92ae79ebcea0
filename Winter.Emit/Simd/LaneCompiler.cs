using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>
/// What the methods of one kernel share while they are emitted. It also compiles the functions that they call.
/// </summary>
internal sealed class LaneCompiler
{
    /// <summary>Vector code of about this length reaches the JIT's limit of 8,000 uses of locals.</summary>
    private const int MaxMethodBytes = 48_000;

    private static readonly (Metering Flag, string Name)[] BudgetFields =
        [(Metering.Steps, nameof(RunState.Steps)), (Metering.Allocation, nameof(RunState.Bytes))];

    private readonly Dictionary<Uniformity, LaneFunction> functions = [];

    public LaneCompiler(LaneLayout layout, Metering metering)
    {
        Layout = layout;
        Frame = new KernelFrame(layout);
        Constants = new FrameConstants(layout, Frame);
        Budgets =
        [
            .. BudgetFields.Where(budget => metering.HasFlag(budget.Flag))
                .Select(budget => (budget.Name, Frame.AllocateLanes(IrType.I64))),
        ];
    }

    public LaneLayout Layout { get; }

    public KernelFrame Frame { get; }

    public FrameConstants Constants { get; }

    public ScalarCompiler Scalar { get; } = new();

    /// <summary>
    /// Each budget in use: its field in the run state and the frame's header, and where each lane's share is kept.
    /// </summary>
    public (string Name, Code Left)[] Budgets { get; }

    public List<Note> Notes { get; } = [];

    /// <summary>Whether a method has been written that the JIT may not optimise.</summary>
    public bool HasLongMethod { get; private set; }

    public LaneFunction FunctionFor(Uniformity uniformity)
    {
        if (!functions.TryGetValue(uniformity, out var function))
        {
            functions[uniformity] = function = Compile(uniformity);
        }

        return function;
    }

    /// <summary>The method to call for one that is completely written.</summary>
    public DynamicMethod EntryTo(DynamicMethodWriter il, IrFunction function)
    {
        HasLongMethod |= il.Generator.ILOffset > MaxMethodBytes;
        return FrameGuard.EntryTo(il, function, valueBytes: Layout.Lanes * sizeof(float));
    }

    private LaneFunction Compile(Uniformity uniformity)
    {
        var (function, body) = (uniformity.Function, uniformity.Function.Body);
        var il = new DynamicMethodWriter(function.Name, typeof(void), KernelFrame.MethodParameters);
        var mask = NewPlace(IrType.Bool, varies: true);
        var parameters = Array.ConvertAll(body.Parameters, PlaceOf);
        var results = Array.ConvertAll(body.Results, PlaceOf);
        var emitter = new LaneEmitter(il, uniformity, this);
        foreach (var (parameter, place) in body.Parameters.Zip(parameters))
        {
            emitter.Values.Bind(parameter, place.Load());
        }

        // A frame of spilled vectors is far larger than the scalar frames that the pipeline's guards allow for.
        if (function.Summary.Height > 0)
        {
            emitter.Values.Scalar.GuardStack(function.Span);
        }

        emitter.EmitBody(mask.Load());
        foreach (var (result, place) in body.Results.Zip(results))
        {
            place.Store(il, emitter.Values, result);
        }

        il.Return();
        return new LaneFunction(EntryTo(il, function), mask, parameters, results);

        Place PlaceOf(Value value) => NewPlace(value.Type, uniformity.Varies(value));
    }

    public Place NewPlace(IrType type, bool varies) => varies
        ? new Place(type, Frame.Allocate(Layout.PartsOf(type) * Layout.Vectors.Bytes), Layout)
        : new Place(type, Frame.Allocate(type, 1), null);
}
