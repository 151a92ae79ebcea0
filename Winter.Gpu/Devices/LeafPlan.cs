using Winter.Diagnostics;
using Winter.Hosting;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Semantics;
using Column = Winter.Runtime.Column;

namespace Winter.Gpu.Devices;

/// <summary>Plans a map kernel for a function that the host has given no element types for.</summary>
internal static class LeafPlan
{
    /// <summary>
    /// The numbers among the leaves of the parameters come from port 0, and the results go to port 1.
    /// </summary>
    public static KernelPlan For(FunctionSymbol symbol)
    {
        var entry = EntryPoint.For(ProgramScope.WithBody(symbol), VectorLayout.Split);
        if (TypeLayout.Of(symbol.ReturnType).HasReferences)
        {
            string reason = $"the element type {symbol.ReturnType} is not made of numbers alone";
            throw HostingDiagnostics.NotForDevice(symbol.Span, symbol.Name, "a GPU", reason);
        }

        var layouts = symbol.Parameters.Select(parameter => TypeLayout.Of(parameter.Type));
        bool[] isUniform = [.. layouts.SelectMany(layout => layout.Leaves.Select(_ => layout.HasReferences))];
        int[] order = [.. Enumerable.Range(0, isUniform.Length).OrderBy(leaf => isUniform[leaf])];
        IrType[] parameters = [.. order.Select(leaf => entry.ParameterTypes[leaf])];
        var builder = new IrBuilder { Span = entry.Span };
        var function = new IrFunction(
            entry.Name, entry.Span, [IrType.I32, IrType.I32, .. parameters], entry.ResultTypes);
        builder.Define(function, given =>
            builder.Call(entry, [.. given.Skip(2).Zip(order).OrderBy(pair => pair.Second).Select(pair => pair.First)]));

        var (inputStride, inputs) = Lay(0, parameters[..isUniform.Count(false)]);
        var (outputStride, outputs) = Lay(1, entry.ResultTypes);
        return new KernelPlan(function, IsGrid: false, [inputStride, outputStride], inputs, outputs);
    }

    /// <summary>Lays leaves out as C lays out a struct.</summary>
    private static (int Stride, Column[] Columns) Lay(int port, IrType[] leaves)
    {
        int end = 0;
        var columns = new Column[leaves.Length];
        foreach (var (index, leaf) in leaves.Index())
        {
            columns[index] = new Column(port, Align(end, leaf.ElementBytes), leaf);
            end = columns[index].Offset + leaf.ElementBytes;
        }

        return (Align(end, leaves.Select(leaf => leaf.ElementBytes).DefaultIfEmpty(1).Max()), columns);

        static int Align(int offset, int size) => (offset + size - 1) / size * size;
    }
}
