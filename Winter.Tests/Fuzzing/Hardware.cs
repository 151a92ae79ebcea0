using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Winter.Tests.Fuzzing;

/// <summary>What a process may use of the processor. The runtime reads its switches only as it starts.</summary>
/// <param name="Name">How the command line says it.</param>
/// <param name="Switch">The environment variable that is set to 0, if any.</param>
/// <param name="IsInForce">Whether this process is so limited. The runtime ignores unknown switches.</param>
internal sealed record Hardware(string Name, string? Switch, Func<bool> IsInForce)
{
    public static IReadOnlyList<Hardware> All { get; } =
    [
        new("native", null, () => true),

        // Before .NET 10 this was DOTNET_EnableAVX512F.
        new("no-avx512", "DOTNET_EnableAVX512", () => !Avx512F.IsSupported),
        new("no-avx2", "DOTNET_EnableAVX2", () => !Avx2.IsSupported),
        new("no-intrinsics", "DOTNET_EnableHWIntrinsic", () => !Sse2.IsSupported && !Vector128.IsHardwareAccelerated),
    ];

    public static Hardware Named(string name) =>
        All.FirstOrDefault(hardware => hardware.Name == name)
            ?? throw new FormatException($"No hardware is called '{name}'.");
}
