using Winter.Il;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>Emits the scalar version of a kernel that has no inputs. It computes the element at X and Y.</summary>
internal static class ElementEmitter
{
    public static KernelMethod Emit(KernelPlan plan, LaneCompiler kernel, int portTable, Place[] uniforms)
    {
        var il = new DynamicMethodWriter(plan.Function.Name, typeof(void), KernelFrame.MethodParameters);
        foreach (var (name, _) in kernel.Budgets)
        {
            il.Do(KernelFrame.State.FieldAddress(name).Write(KernelFrame.Header.Field(name)));
        }

        var results = new ScalarEmitter(il, plan.Function, KernelFrame.State, kernel.Scalar).Inline(
        [
            KernelFrame.Header.Field(nameof(FrameHeader.X)),
            KernelFrame.Header.Field(nameof(FrameHeader.Y)),
            .. uniforms.Select(place => place.Load()[0]),
        ]);
        foreach (var ((port, offset, type), result) in plan.Outputs.Zip(results))
        {
            var element = KernelFrame.At(portTable + (port * nint.Size)).Read(typeof(nint));
            il.Do(element.Offset(offset).Write(result.As(ClrTypes.Of(type))));
        }

        il.Return();
        return kernel.EntryTo(il, plan.Function).CreateDelegate<KernelMethod>();
    }
}
