using Winter.Diagnostics;
using Winter.Hosting;
using Winter.Ir;
using Winter.Kernels;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Semantics;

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
        var output = ElementFormat.Packed(TypeLayout.Of(symbol.ReturnType)) ?? throw HostingDiagnostics.NotForDevice(
            symbol.Span, symbol.Name, "a GPU", $"the element type {symbol.ReturnType} {ElementFormat.Refusal}");

        var layouts = symbol.Parameters.Select(parameter => TypeLayout.Of(parameter.Type));
        bool[] isUniform = [.. layouts.SelectMany(layout => layout.Leaves.Select(_ => layout.HasReferences))];
        int[] order = [.. Enumerable.Range(0, isUniform.Length).OrderBy(leaf => isUniform[leaf])];
        IrType[] parameters = [.. order.Select(leaf => entry.ParameterTypes[leaf])];
        var builder = new IrBuilder { Span = entry.Span };
        var function = new IrFunction(
            entry.Name, entry.Span, [IrType.I32, IrType.I32, .. parameters], entry.ResultTypes);
        builder.Define(function, given =>
            builder.Call(entry, [.. given.Skip(2).Zip(order).OrderBy(pair => pair.Second).Select(pair => pair.First)]));

        var input = ElementFormat.Packed([.. parameters[..isUniform.Count(false)].Select(type => new Leaf(type))]);
        return PlanBuilder.Build(function, isGrid: false, [input.Size, output.Size], In(0, input), In(1, output));
    }

    private static PortPlace[] In(int port, ElementFormat format) =>
        Array.ConvertAll(format.Places, place => new PortPlace(port, place));
}
