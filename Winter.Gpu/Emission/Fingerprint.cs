using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Winter.Ir;

namespace Winter.Gpu.Emission;

/// <summary>
/// A digest of all that a kernel's code depends on, apart from the device. Names, source locations and the contents of
/// tables are not in the code, so kernels that differ only in those share it.
/// </summary>
internal static class Fingerprint
{
    public static string Of(KernelProgram program)
    {
        var plan = program.Plan;
        List<long> words = [program.CountsSteps ? 1 : 0, plan.IsGrid ? 1 : 0, plan.Strides.Length, .. plan.Strides];
        words.AddRange(plan.Inputs.Length, plan.Outputs.Length);
        foreach (var column in plan.Inputs.Concat(plan.Outputs))
        {
            words.AddRange(column.Port, column.Offset, Of(column.Type));
        }

        var numbers = program.Functions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        foreach (var function in program.Functions)
        {
            AddRegion(function.Body);
            foreach (var instruction in function.Body.Descendants())
            {
                words.AddRange((long)instruction.Op, DetailOf(instruction));
                AddValues(instruction.Operands);
                AddValues(instruction.Results);
                Array.ForEach(instruction.Regions, AddRegion);
            }
        }

        return Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(words))));

        long DetailOf(Instruction instruction) => instruction.Op switch
        {
            Op.Call => numbers[instruction.Callee],
            Op.Check or Op.Step => program.SiteOf(instruction),
            Op.Slot when instruction.Detail is Window window => 1 + (2 * window.Port) + (window.IsAligned ? 1 : 0),
            _ => 0,
        };

        void AddRegion(Region region)
        {
            words.Add(region.Instructions.Length);
            AddValues(region.Parameters);
            AddValues(region.Results);
        }

        void AddValues(Value[] values)
        {
            words.Add(values.Length);
            foreach (var value in values)
            {
                words.Add(Of(value.Type));
                words.AddRange(value is Constant constant ? [0, BitsOf(constant)] : [1, ((Variable)value).Id]);
            }
        }

        long BitsOf(Constant constant) =>
            constant.Type.Form == Form.Buffer ? program.Tables.OffsetOf(constant.Table) : constant.Datum.AsInt64;
    }

    private static long Of(IrType type) => ((long)type.Form << 8) | (long)type.Kind;
}
