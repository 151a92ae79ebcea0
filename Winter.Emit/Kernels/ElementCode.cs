using Winter.Il;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Kernels;

/// <summary>Computes one element at a time, for the host's types that SIMD lanes cannot load or store.</summary>
internal sealed unsafe class ElementCode : RangeCode
{
    private readonly KernelLayout layout;
    private readonly Element element;

    public ElementCode(KernelLayout layout, Metering metering)
    {
        this.layout = layout;
        element = Emit(layout, Pipeline.For(Target.Lanes, metering).Run(layout.Function));
    }

    private delegate void Element(nint* ports, int x, int y, int index, Datum[] uniforms, ref RunState state);

    public override KernelReport Report =>
        new(1, [new KernelFallback(layout.Function.Span.ToLocation(), layout.LaneObstacle!)]);

    public override void Run(nint* ports, KernelRange range, Datum[] uniforms, ref RunState state)
    {
        var (steps, bytes, index) = (state.Steps, state.Bytes, 0);
        try
        {
            for (int y = range.Y; y < range.Y + range.Height; y++)
            {
                for (int x = range.X; x < range.X + range.Width; x++)
                {
                    (state.Steps, state.Bytes, index) = (steps, bytes, (y * range.Pitch) + x);
                    if (layout.FirstPortIsContext)
                    {
                        state.Context = ref *(byte*)(ports[0] + ((nint)index * layout.Strides[0]));
                    }

                    element(ports, x, y, index, uniforms, ref state);
                }
            }
        }
        catch (WinterRuntimeException fault)
        {
            fault.ElementIndex = index;
            throw;
        }

        (state.Steps, state.Bytes) = (steps, bytes);
    }

    private static Element Emit(KernelLayout layout, IrFunction function)
    {
        var il = ObjectCode.NewMethod<Element>(function.Name);
        var crossing = new Crossing(il, il.Argument(5), function.Span);
        Code[] own =
        [
            il.Argument(1),
            il.Argument(2),
            .. crossing.TakeIn(
                [.. layout.Inputs.Select(input => (input.Marshaller, Address(input).Read(input.Marshaller.ClrType)))]),
        ];
        var uniforms = DatumCode.Read(il.Argument(4), function.ParameterTypes[own.Length..]);
        var results = new ScalarEmitter(il, function, il.Argument(5), new ScalarCompiler())
            .Inline([.. own, .. uniforms]);

        // A result may be an input just as it lies, and an earlier output may be written there.
        results = Array.ConvertAll(results, il.Keep);
        var shares = Members.Split(results, layout.Outputs.Select(output => output.Marshaller.Leaves));
        foreach (var (output, leaves) in layout.Outputs.Zip(shares))
        {
            il.Do(Address(output).Write(il.Save(output.Marshaller.FromLeaves(crossing, leaves))));
        }

        il.Return();
        return il.Method.CreateDelegate<Element>();

        Code Address(Operand operand) => il.Argument(0).As(typeof(nint))
            .Offset(operand.Port * sizeof(nint)).Read(typeof(nint))
            .Offset(il.Argument(3), layout.Strides[operand.Port]).Offset(operand.HostOffset);
    }
}
