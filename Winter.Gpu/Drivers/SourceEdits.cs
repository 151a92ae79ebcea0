using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;

namespace Winter.Gpu.Drivers;

/// <summary>
/// The changes that are made to ILGPU's text before a driver reads it. Above all they forbid the fusing of a
/// multiplication with an addition, and supply <c>fma</c>: ILGPU can do neither. Nor has it a way to load other text
/// than its own, so they are made in its private fields, and Winter.Gpu depends on exactly one version of it.
/// </summary>
internal static partial class SourceEdits
{
    /// <summary>
    /// ILGPU writes OpenCL C 2.0. All that it needs of that version is the generic address space, which in our kernels
    /// only ever stands for global memory, and new names for two atomics.
    /// </summary>
    private const string Prelude = """
        #pragma OPENCL FP_CONTRACT OFF
        #if __OPENCL_C_VERSION__ != 200
        #define __generic global
        #undef atomic_int
        #undef atomic_fetch_add
        #undef atomic_fetch_min
        #define atomic_int volatile global int
        #define atomic_fetch_add atomic_add
        #define atomic_fetch_min atomic_min
        #endif


        """;

    public static CLCompiledKernel Apply(CLCompiledKernel kernel)
    {
        SourceOf(kernel) = Prelude + FmaInC().Replace(kernel.Source, "${head}{ return fma(var0, var1, var2); }");
        return kernel;
    }

    /// <summary>PTX lets the assembler fuse only those instructions that leave their rounding unsaid.</summary>
    public static PTXCompiledKernel Apply(PTXCompiledKernel kernel)
    {
        string fused = FmaInPtx().Replace(kernel.PTXAssembly, "${head}fma.rn.${type}\t${sum}, ${factors}, ${term};");
        SourceOf(kernel) = Fusible().Replace(fused, "$0.rn");
        return kernel;
    }

    [GeneratedRegex(@"\s(add|sub|mul)(?=\.f(32|64)\s)")]
    private static partial Regex Fusible();

    [GeneratedRegex(@"(?<head>\bFma_\d+\([^)]*\)\s*)\{[^}]*\}")]
    private static partial Regex FmaInC();

    [GeneratedRegex(@"(?<head>\bFma_\d+\([^)]*\)\s*\{[^}]*?)mul\.(?<type>f\d+)\s+(?<product>%\w+), (?<factors>[^;]*);"
        + @"\s*add\.f\d+\s+(?<sum>%\w+), \k<product>, (?<term>%\w+);")]
    private static partial Regex FmaInPtx();

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<Source>k__BackingField")]
    private static extern ref string SourceOf(CLCompiledKernel kernel);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<PTXAssembly>k__BackingField")]
    private static extern ref string SourceOf(PTXCompiledKernel kernel);

    /// <summary>What ILGPU translates in place of methods that it cannot. The edits then correct their text.</summary>
    internal static class StandIns
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public static float Fma(float a, float b, float c) => (a * b) + c;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public static double Fma(double a, double b, double c) => (a * b) + c;
    }
}
