using ILGPU;
using Winter.Gpu.Eligibility;
using Winter.Il;
using Winter.Ir;

namespace Winter.Gpu.Emission;

/// <summary>An array in the thread's own memory.</summary>
internal sealed class SlotCode
{
    private readonly KernelWriter il;
    private readonly Local view;

    /// <summary>
    /// Allocates the slot. ILGPU must see its length, so that is the one constant which is not hidden.
    /// </summary>
    public SlotCode(KernelWriter il, Instruction slot)
    {
        (this.il, Length, Element) = (il, Slots.LengthOf(slot), KernelWriter.TypeOf(slot.Result.Type.Element));
        view = il.Save(Code.Call(typeof(LocalMemory), nameof(LocalMemory.Allocate), [Element], Code.Of(Length)));
    }

    public int Length { get; }

    public Type Element { get; }

    public Code View => view;

    public Code Read(Code index) => Address(index).Read(Element);

    public Code Write(Code index, Code value) => Address(index).Write(value);

    private Code Address(Code index) => Code.Call(
        view.Type.GetMethod("get_Item", [typeof(int)])!, view.Address, il.Confine(index, KernelWriter.Int(Length)));
}
