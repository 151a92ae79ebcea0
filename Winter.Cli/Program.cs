using Winter;
using Winter.Cli;
using Winter.Cli.Output;

// A main thread's stack differs between systems, and how deep a program may recurse should not.
const int StackBytes = 16 << 20;

// Most of a short run is the JIT compiling the compiler, which another core can do while the arguments are read.
if (Environment.ProcessorCount > 1)
{
    new Thread(() => _ = WinterProgram.Compile("").Evaluate("1.5 * 2 + 1").ToString()) { IsBackground = true }.Start();
}

var exit = ExitCode.Failed;
var thread = new Thread(() => exit = WinterTool.Run(args, Terminal.OfProcess()), StackBytes);
thread.Start();
thread.Join();
return (int)exit;
