using Winter.Cli;
using Winter.Cli.Output;

if (Environment.ProcessorCount > 1 && args is [var command, ..])
{
    _ = WarmUp.Start(command);
}

return (int)DeepThread.Start(() => WinterTool.Run(args, Terminal.OfProcess())).Result;
