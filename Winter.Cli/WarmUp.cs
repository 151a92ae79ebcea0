using System.Globalization;
using Winter.Cli.Output;

namespace Winter.Cli;

/// <summary>
/// Most of a short run is the JIT compiling the compiler. A second core can get ahead with that, by taking a tiny
/// program through the stages that the command will come to.
/// </summary>
internal static class WarmUp
{
    /// <summary>Nothing need wait for it, so nothing sees it fail.</summary>
    public static Task<string> Start(string command) => DeepThread.Start<string>(command switch
    {
        "render" => RunKernel,
        "lsp" => Complete,
        _ => Evaluate,
    });

    /// <summary>The first completion also reads the signatures of the whole library.</summary>
    private static string Complete()
    {
        const string Typed = "def f(float x) : let y = loop z = 0.5 for i in 0..3 : z * x in y.";
        var offered = WinterAnalysis.Of(new WinterSource("", Typed)).CompletionsAt(Typed.Length);
        return offered.First(symbol => symbol.Name == "sin").Signature;
    }

    private static string Evaluate() => new WinterSession().Evaluate("1.5 * 2 + 1").Value!.ToString();

    private static string RunKernel()
    {
        float[] cell = new float[1];
        WinterProgram.Compile("def f(int x, int y) : loop z = 1f while z < 3 : x < y ? z + 1 : z * 2")
            .GetGridKernel<float>("f", new KernelOptions { Threads = 1 })
            .Run(1, 1, cell);
        return cell[0].ToString(CultureInfo.InvariantCulture);
    }
}
