using Winter.Ir;

namespace Winter.Gpu.Eligibility;

/// <summary>The arrays in a GPU thread's own memory. An element takes at least 32 bits there.</summary>
internal static class Slots
{
    public static IEnumerable<Instruction> Of(IrFunction function) =>
        function.Body.Descendants().Where(instruction => instruction is { Op: Op.Slot, Detail: not Window });

    /// <summary>The length of a slot, or of the column of a fixed array that was to become one.</summary>
    public static int LengthOf(Instruction slot) => (int)((Constant)slot.Operands[^1]).Datum.Bits;

    public static long BytesOf(Instruction slot) =>
        (long)LengthOf(slot) * Math.Max(sizeof(int), slot.Result.Type.ElementBytes);

    public static long BytesOf(IrFunction function) => Of(function).Sum(BytesOf);
}
