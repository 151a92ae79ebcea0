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
        [nameof(MemoryPressureTests.OnlyOneGetsALargeArray)] => MemoryPressureTests.OnlyOneGetsALargeArray(),
        [nameof(MemoryPressureTests.ListsThatAreEachSmallStillFault)] =>
            MemoryPressureTests.ListsThatAreEachSmallStillFault(),
        _ => FuzzCommand.Run(arguments),
    };
}
