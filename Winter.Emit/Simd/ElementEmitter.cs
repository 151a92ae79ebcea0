using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>Emits the scalar version of a kernel, for which each batch is one element. It runs at least one.</summary>
internal static class ElementEmitter
{
    public static KernelMethod Emit(KernelPlan plan, LaneCompiler kernel, int portTable, Place[] places)
    {
        var (function, header) = (plan.Function, KernelFrame.Header);
        var il = new DynamicMethodWriter(function.Name, typeof(void), KernelFrame.MethodParameters);
        var table = plan.Strides.Select((_, port) => KernelFrame.At(portTable + (port * nint.Size)));
        Local[] ports = [.. table.Select(entry => il.Save(entry.Read(typeof(nint))))];
        var uniforms = Array.ConvertAll(places, place => il.Save(place.Load()[0]));
        var (x, y) = (il.Save(header.Field(nameof(FrameHeader.X))), il.Save(header.Field(nameof(FrameHeader.Y))));
        var end = il.Save(x.Plus(header.Field(nameof(FrameHeader.Batches))));
        var top = il.NewLabel();
        il.Mark(top);
        il.Do(header.FieldAddress(nameof(FrameHeader.X)).Write(x));
        foreach (var (name, _) in kernel.Budgets)
        {
            il.Do(KernelFrame.State.FieldAddress(name).Write(header.Field(name)));
        }

        // Slots are taken from the stack, which a loop would never give back.
        Code[] arguments = [x, y, .. plan.Inputs.Select(input => il.Save(Read(input))), .. uniforms];
        var results = function.Body.Contains(Op.Slot)
            ? Bundle.Unpack(il, Call(arguments), function.ResultTypes.Length)
            : new ScalarEmitter(il, function, KernelFrame.State, kernel.Scalar).Inline(arguments);
        foreach (var ((port, offset, type), result) in plan.Outputs.Zip(results))
        {
            il.Do(ports[port].Offset(offset).Write(result.As(ClrTypes.Of(type))));
        }

        foreach (var (port, stride) in ports.Zip(plan.Strides))
        {
            il.Assign(port, port.Offset(stride));
        }

        il.Assign(x, x.Plus(Code.Of(1)));
        il.JumpIf(x.IsLessThan(end), top);
        il.Return();
        return kernel.EntryTo(il, function).CreateDelegate<KernelMethod>();

        Code Call(Code[] given) =>
            Code.Call(kernel.Scalar.MethodFor(function), Signatures.Pass(il, function, KernelFrame.State, given));

        // Any byte but zero is true.
        Code Read(Column input)
        {
            var stored = ports[input.Port].Offset(input.Offset).Read(input.Type.ElementClrType);
            return input.Type.IsBool ? Code.Op(OpCodes.Cgt_Un, typeof(bool), stored, Code.Of(0)) : stored;
        }
    }
}
