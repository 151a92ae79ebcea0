using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>
/// Contenders that fill a grid of pixels. The C# ones are given a row at a time, so no pixel pays for a delegate.
/// </summary>
internal sealed class Picture<T>(int width, int height)
{
    public delegate void RowFiller(int y, Span<T> row);

    public Contender Rows(string name, RowFiller fill) => Script.Filling<T>(name, width * height, output =>
    {
        for (int y = 0; y < height; y++)
        {
            fill(y, output.AsSpan(y * width, width));
        }
    });

    public Contender ParallelRows(RowFiller fill) => Script.Filling<T>(Contender.ParallelFor, width * height, output =>
    {
        var twoThreads = new ParallelOptions { MaxDegreeOfParallelism = 2 };
        Parallel.For(0, height, twoThreads, y => fill(y, output.AsSpan(y * width, width)));
    });

    public Contender Kernel(WinterProgram program, string function, int threads = 1)
    {
        var kernel = program.GetGridKernel<T>(function, new KernelOptions { Threads = threads });
        string name = threads == 1 ? Contender.Winter : Contender.TwoThreads;
        return Script.Filling<T>(name, width * height, output => kernel.Run(width, height, output));
    }
}
