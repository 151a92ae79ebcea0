using Winter.Gpu.Devices;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Emission;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter;

/// <summary>
/// Shows the code that a device would be given: OpenCL C, or PTX for CUDA. It needs no device and no driver.
/// </summary>
public static class GpuCode
{
    /// <summary>
    /// The code of a kernel, whichever device that was made for. For a reduction, it is that of the first step.
    /// </summary>
    /// <exception cref="WinterCompileException">The kernel cannot run on a GPU.</exception>
    public static string Generate(Kernel kernel, GpuKind kind)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        return Generate(kernel.PlanFor("a GPU"), kernel.Limits, kind);
    }

    /// <summary>
    /// The code of a kernel that maps a function over its parameters. Arrays that are not flattened are uniforms.
    /// </summary>
    /// <exception cref="WinterCompileException">The function cannot run on a GPU.</exception>
    /// <exception cref="ArgumentException">The function is generic.</exception>
    public static string Generate(WinterFunction function, GpuKind kind) =>
        Generate(function, kind, CancellationToken.None);

    /// <inheritdoc cref="Generate(WinterFunction, GpuKind)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static string Generate(WinterFunction function, GpuKind kind, CancellationToken cancellation)
    {
        var symbol = SymbolOf(function);
        return function.Compiling(() => Generate(LeafPlan.For(symbol), RunLimits.None, kind), cancellation);
    }

    /// <summary>
    /// Gives the errors that <see cref="Generate(WinterFunction, GpuKind)"/> would throw for what a GPU cannot run, in
    /// a fraction of its time.
    /// </summary>
    /// <exception cref="ArgumentException">The function is generic.</exception>
    public static IReadOnlyList<Diagnostic> Check(WinterFunction function, CancellationToken cancellation = default)
    {
        var symbol = SymbolOf(function);
        try
        {
            function.Compiling(() => new KernelProgram(LeafPlan.For(symbol), RunLimits.None, new("any")), cancellation);
            return [];
        }
        catch (WinterCompileException refusal)
        {
            return refusal.Diagnostics;
        }
    }

    internal static string Generate(KernelPlan plan, RunLimits limits, GpuKind kind)
    {
        var entry = KernelModule.Emit(new KernelProgram(plan, limits, new DeviceProfile("any")));
        return kind switch
        {
            GpuKind.OpenCL => CodeGenerator.OpenCL(entry, hasDouble: true).Source,
            GpuKind.Cuda => CodeGenerator.Ptx(entry).PTXAssembly,
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    private static FunctionSymbol SymbolOf(WinterFunction function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return function.Symbol ?? throw new ArgumentException(
            $"'{function.Name}' is generic, so it has no code of its own.", nameof(function));
    }
}
