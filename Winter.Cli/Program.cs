using Winter.Cli;
using Winter.Cli.Output;

// A main thread's stack differs between systems, and how deep a program may recurse should not.
const int StackBytes = 16 << 20;

var exit = ExitCode.Failed;
var thread = new Thread(() => exit = WinterTool.Run(args, Terminal.OfProcess()), StackBytes);
thread.Start();
thread.Join();
return (int)exit;
