using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Runs the batches that the frame's header asks for.</summary>
internal delegate void KernelMethod(object?[] references, nint frame, ref RunState state);

/// <summary>A kernel's method, and the places in its frame that its caller fills.</summary>
/// <param name="Method">The code.</param>
/// <param name="Ports">The offset of a pointer for each port.</param>
/// <param name="Mask">The lanes of each batch that have an element.</param>
/// <param name="Uniforms">The uniform arguments.</param>
internal sealed record KernelCode(KernelMethod Method, int Ports, Place Mask, Place[] Uniforms);

/// <summary>Emits the loop over a row of batches, with the kernel's function inside it.</summary>
internal static class KernelEmitter
{
    public static KernelCode Emit(KernelPlan plan, Uniformity uniformity, LaneCompiler kernel)
    {
        var (layout, body) = (kernel.Layout, uniformity.Function.Body);
        var il = new DynamicMethodWriter(uniformity.Function.Name, typeof(void), KernelFrame.MethodParameters);
        var emitter = new LaneEmitter(il, uniformity, kernel);
        var values = emitter.Values;
        int portTable = kernel.Frame.Allocate(plan.Strides.Length * nint.Size);
        var ports = new Ports(il, kernel, values.Conversions, plan, portTable);
        var mask = kernel.NewPlace(IrType.Bool, varies: true);
        var uniforms = Array.ConvertAll(body.Parameters[plan.FirstUniform..], uniform => kernel.NewPlace(uniform.Type, varies: false));
        foreach (var (parameter, place) in body.Parameters[plan.FirstUniform..].Zip(uniforms))
        {
            values.Save(parameter, place.Load());
        }

        var x = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.X)));
        var y = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.Y)));
        var batches = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.Batches)));
        values.Bind(body.Parameters[1], values.Varies(body.Parameters[1]) ? Coordinates(il, layout, y, lane => lane / layout.Columns) : [y]);
        emitter.EmitPrologue();

        il.While(batches, () =>
        {
            il.Do(KernelFrame.Header.FieldAddress(nameof(FrameHeader.X)).Write(x));
            foreach (var (name, left) in kernel.Budgets)
            {
                var budget = il.Save(layout.Vectors.Broadcast(KernelFrame.Header.Field(name)));
                values.Conversions.Store(left, [.. Enumerable.Repeat(budget, layout.PartsOf(IrType.I64))], IrType.I64);
            }

            values.Save(body.Parameters[0], Coordinates(il, layout, x, lane => lane % layout.Columns));
            foreach (var (parameter, column) in body.Parameters[2..].Zip(plan.Inputs))
            {
                values.Save(parameter, ports.Load(column));
            }

            emitter.EmitBody(mask.Load());
            ports.Store(Array.ConvertAll(body.Results, values.Read));
            ports.Advance();
            il.Assign(x, Code.Op(OpCodes.Add, typeof(int), x, Code.Of(layout.Columns)));
            il.Assign(batches, Code.Op(OpCodes.Sub, typeof(int), batches, Code.Of(1)));
        });
        il.Return();
        return new KernelCode(il.Method.CreateDelegate<KernelMethod>(), portTable, mask, uniforms);
    }

    private static Code[] Coordinates(IlWriter il, LaneLayout layout, Code origin, Func<int, int> offsetOfLane)
    {
        int parts = layout.PartsOf(IrType.I32);
        return [.. Enumerable.Range(0, parts).Select(part => layout.Vectors.Apply(
            il, Op.Add, layout.Vectors.Broadcast(origin), layout.Sequence(i => offsetOfLane((part * layout.Lanes / parts) + i))))];
    }
}
