using System.Diagnostics;
using System.Text;
using HotReload;

const string Levels = " ▁▂▃▄▅▆▇█";
const int Columns = 72;

if (args is not [var path] || !File.Exists(path))
{
    Console.Error.WriteLine("Usage: dotnet run --project examples/HotReload -- examples/HotReload/wave.win");
    return 2;
}

Console.OutputEncoding = Encoding.UTF8;
Console.WriteLine("Edit the script and save it. Ctrl+C ends.");
var script = new LiveScript(path, Console.Error);
var clock = Stopwatch.StartNew();
while (true)
{
    script.Refresh();
    double[] heights = script.Sample(new Frame(clock.Elapsed.TotalSeconds), Columns);
    Console.Write(
        [.. heights.Select(height => Levels[Math.Clamp((int)(height * Levels.Length), 0, Levels.Length - 1)]), '\r']);
    Thread.Sleep(50);
}
