using Winter.Tests.Fuzzing;
using Winter.Tests.Gpu;
using Winter.Tests.Hosting;

namespace Winter.Tests;

/// <summary>The test assembly as a program.</summary>
internal static class TestProgram
{
    public static int Main(string[] arguments) => arguments switch
    {
        [nameof(SignalGuardTests)] => SignalGuardTests.StartUpDuringDriverCall(),
        [nameof(MemoryPressureTests)] => MemoryPressureTests.FillFromManyThreads(),
        _ => FuzzCommand.Run(arguments),
    };
}
