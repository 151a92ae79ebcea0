using Winter.Tests.Fuzzing;
using Winter.Tests.Gpu;

namespace Winter.Tests;

/// <summary>The test assembly as a program.</summary>
internal static class TestProgram
{
    public static int Main(string[] arguments) => arguments is [nameof(SignalGuardTests)]
        ? SignalGuardTests.StartUpDuringDriverCall()
        : FuzzCommand.Run(arguments);
}
