using System.Runtime.CompilerServices;
using Winter.Passes;

namespace Winter.Tests;

internal static class TestSetup
{
    [ModuleInitializer]
    public static void VerifyAfterEachPass() => Pipeline.Verifies = true;
}
