using Winter.Tests.Gpu;

namespace Winter.Tests.Kernels;

/// <summary>The places where a kernel must give the same results.</summary>
internal static class Places
{
    public static TheoryData<string> All => ["1 thread", "5 threads", "real", "ptx"];

    /// <summary>Those that are quick enough for many elements.</summary>
    public static TheoryData<string> Quick => ["1 thread", "5 threads", "real"];

    public static KernelOptions Named(string place) => char.IsDigit(place[0])
        ? new KernelOptions { Threads = place[0] - '0' }
        : TestDevices.On(TestDevices.Named(place));
}
