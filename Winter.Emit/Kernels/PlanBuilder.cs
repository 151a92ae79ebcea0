using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>Where a leaf lies in each element of a port.</summary>
internal sealed record PortPlace(int Port, Place Place);

/// <summary>
/// Makes the plan for a function whose leaves lie in ports. A plan loads and stores only scalars, just as they lie. So
/// where there is an enum of another width, or a large array, the function gets a wrapper that does the rest.
/// </summary>
internal sealed class PlanBuilder
{
    private const int Coordinates = 2;

    private readonly IrBuilder builder;
    private readonly int[] strides;

    private PlanBuilder(IrFunction function, int[] strides)
    {
        builder = new IrBuilder { Span = function.Span };
        this.strides = strides;
    }

    /// <summary>Plans a function from the coordinates, the inputs and any uniforms to the outputs.</summary>
    public static KernelPlan Build(
        IrFunction function, bool isGrid, int[] strides, PortPlace[] inputs, PortPlace[] outputs)
    {
        var (loaded, stored) = (ScalarsOf(inputs), ScalarsOf(outputs));
        IrType[] results = [.. stored.Select(column => column.Type)];
        IrType[] parameters =
        [
            .. function.ParameterTypes[..Coordinates],
            .. loaded.Select(column => column.Type),
            .. function.ParameterTypes[(Coordinates + inputs.Length)..],
        ];
        if (!parameters.SequenceEqual(function.ParameterTypes) || !results.SequenceEqual(function.ResultTypes))
        {
            var wrapper = new IrFunction(function.Name, function.Span, parameters, results);
            function = new PlanBuilder(function, strides).Define(wrapper, function, inputs, outputs);
        }

        return new KernelPlan(function, isGrid, strides, loaded, stored);
    }

    private static Column[] ScalarsOf(PortPlace[] leaves) =>
    [
        .. leaves.Where(leaf => !leaf.Place.IsColumn)
            .Select(leaf => new Column(leaf.Port, leaf.Place.Offset, leaf.Place.Type)),
    ];

    private IrFunction Define(IrFunction wrapper, IrFunction function, PortPlace[] inputs, PortPlace[] outputs) =>
        builder.Define(wrapper, parameters =>
        {
            var given = new Queue<Value>(parameters[Coordinates..]);
            Value[] leaves =
            [
                .. inputs.Zip(
                    function.ParameterTypes[Coordinates..],
                    (input, type) => input.Place.IsColumn ? Read(input, type) : builder.Convert(given.Dequeue(), type)),
            ];
            var results = builder.Call(function, [.. parameters[..Coordinates], .. leaves, .. given]);
            return [.. outputs.Zip(results, Write).SelectMany(scalars => scalars)];
        });

    private Value Read(PortPlace input, IrType type)
    {
        var (place, window, count) = (input.Place, Open(input, isOutput: false), Constant.Of(input.Place.Count));
        return builder.For(count, builder.Add(Op.New, [count], [type], FixedColumn.Mark), (index, column) =>
        {
            var number = builder.Load(window, OffsetOf(place, index), place.Type);
            return [builder.Store(column[0], index, builder.Convert(number, type.Element))];
        })[0];
    }

    /// <summary>Gives what is left for the plan to store: a scalar, or nothing of a column.</summary>
    private Value[] Write(PortPlace output, Value leaf)
    {
        if (!output.Place.IsColumn)
        {
            return [builder.Convert(leaf, output.Place.Type)];
        }

        var (place, window) = (output.Place, Open(output, isOutput: true));
        return builder.For(Constant.Of(place.Count), [], (index, _) =>
        {
            var number = builder.CanonicalizeNaN(builder.Load(leaf, index, leaf.Type.Element));
            return builder.Add(Op.StoreSlot, [window, OffsetOf(place, index), builder.Convert(number, place.Type)], []);
        });
    }

    private Value Open(PortPlace leaf, bool isOutput)
    {
        var (place, stride) = (leaf.Place, strides[leaf.Port]);
        int[] distances = [stride, place.Offset, .. place.Axes.Select(axis => axis.Stride)];
        var window = new Window(leaf.Port, isOutput, distances.All(bytes => bytes % place.Type.ElementBytes == 0));
        return builder.Add(Op.Slot, [Constant.Of(stride)], [IrType.SlotOf(place.Type)], window)[0];
    }

    /// <summary>A column holds the rows of nested arrays one after another.</summary>
    private Value OffsetOf(Place place, Value index)
    {
        Value offset = Constant.Of(place.Offset);
        foreach (var (length, stride) in place.Axes.Reverse())
        {
            var along = builder.Binary(Op.Rem, index, Constant.Of(length));
            offset = builder.Binary(Op.Add, offset, builder.Binary(Op.Mul, along, Constant.Of(stride)));
            index = builder.Binary(Op.Div, index, Constant.Of(length));
        }

        return offset;
    }
}
