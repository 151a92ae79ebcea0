using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Text;

namespace Winter.Simd;

/// <summary>What the methods of one kernel share while they are emitted. It also compiles the functions that they call.</summary>
internal sealed class LaneCompiler
{
    private readonly Dictionary<Uniformity, LaneFunction> functions = [];

    public LaneCompiler(LaneLayout layout, Metering metering)
    {
        Layout = layout;
        Frame = new KernelFrame(layout);
        (Metering Flag, string Name)[] budgets = [(Metering.Steps, nameof(RunState.Steps)), (Metering.Allocation, nameof(RunState.Bytes))];
        Budgets = [.. budgets.Where(budget => metering.HasFlag(budget.Flag)).Select(budget => (budget.Name, Frame.AllocateLanes(IrType.I64)))];
    }

    public LaneLayout Layout { get; }

    public KernelFrame Frame { get; }

    public ScalarCompiler Scalar { get; } = new();

    /// <summary>Each budget in use: its field in the run state and the frame's header, and where each lane's share is kept.</summary>
    public (string Name, Code Left)[] Budgets { get; }

    public List<(TextSpan Span, string Reason)> Fallbacks { get; } = [];

    public LaneFunction FunctionFor(Uniformity uniformity)
    {
        if (!functions.TryGetValue(uniformity, out var function))
        {
            functions[uniformity] = function = Compile(uniformity);
        }

        return function;
    }

    private LaneFunction Compile(Uniformity uniformity)
    {
        var (function, body) = (uniformity.Function, uniformity.Function.Body);
        var il = new DynamicMethodWriter(function.Name, typeof(void), KernelFrame.MethodParameters);
        var compiled = new LaneFunction(
            il.Method, NewPlace(IrType.Bool, varies: true), Array.ConvertAll(body.Parameters, PlaceOf), Array.ConvertAll(body.Results, PlaceOf));
        var emitter = new LaneEmitter(il, uniformity, this);
        foreach (var (parameter, place) in body.Parameters.Zip(compiled.Parameters))
        {
            emitter.Values.Bind(parameter, place.Load());
        }

        // A frame of spilled vectors is far larger than the scalar frames that the pipeline's guards allow for.
        if (function.Summary.Height > 0)
        {
            emitter.Values.Scalar.GuardStack(function.Span);
        }

        emitter.EmitBody(compiled.Mask.Load());
        foreach (var (result, place) in body.Results.Zip(compiled.Results))
        {
            place.Store(il, emitter.Values, result);
        }

        il.Return();
        return compiled;

        Place PlaceOf(Value value) => NewPlace(value.Type, uniformity.Varies(value));
    }

    public Place NewPlace(IrType type, bool varies) => varies
        ? new Place(type, Frame.Allocate(Layout.PartsOf(type) * Layout.Vectors.Bytes), Layout)
        : new Place(type, Frame.Allocate(type, 1), null);
}

/// <summary>A function compiled for a batch. Its mask, arguments and results pass through the frame.</summary>
internal sealed record LaneFunction(DynamicMethod Method, Place Mask, Place[] Parameters, Place[] Results);

/// <summary>Room in the frame for one value: its vectors as they are if it has a <paramref name="Layout"/>, and otherwise a scalar.</summary>
internal sealed record Place(IrType Type, int Offset, LaneLayout? Layout)
{
    public Code[] Load() => Layout is null
        ? [KernelFrame.Read(KernelFrame.At(Type, Offset), Type)]
        : [.. Enumerable.Range(0, Layout.PartsOf(Type)).Select(part => PartAt(part).Read(Layout.VectorOf(Type)))];

    public void Store(IlWriter il, LaneValues values, Value value)
    {
        if (Layout is null)
        {
            il.Do(KernelFrame.Write(KernelFrame.At(Type, Offset), Type, values.Scalar.Read(value)));
        }
        else
        {
            Store(il, values.Read(value));
        }
    }

    public void Store(IlWriter il, Code[] parts)
    {
        foreach (var (index, part) in parts.Index())
        {
            il.Do(PartAt(index).Write(part));
        }
    }

    private Code PartAt(int part) => KernelFrame.At(Offset + (part * Layout!.Vectors.Bytes));
}
