using Winter;
using Winter.Cli;
using Winter.Cli.Output;

// Most of a short run is the JIT compiling the compiler, which another core can do while the arguments are read.
if (Environment.ProcessorCount > 1)
{
    _ = DeepThread.Start(() => new WinterSession().Evaluate("1.5 * 2 + 1").Value!.ToString());
}

return (int)DeepThread.Start(() => WinterTool.Run(args, Terminal.OfProcess())).Result;
