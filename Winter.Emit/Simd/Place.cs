using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Room in the frame for one value: its vectors as they are if it has a <paramref name="Layout"/>, and otherwise a
/// scalar.
/// </summary>
internal sealed record Place(IrType Type, int Offset, LaneLayout? Layout)
{
    public bool Varies => Layout is not null;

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
