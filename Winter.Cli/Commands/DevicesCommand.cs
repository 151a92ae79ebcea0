using System.CommandLine;
using System.Runtime.InteropServices;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class DevicesCommand() : ToolCommand("devices", "List where kernels can run.", "winter devices")
{
    private const double Gigabyte = 1 << 30;

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var gpus = GpuDevice.List();
        var best = gpus.FirstOrDefault(gpu => gpu.IsGpu);
        string threads = Reporting.Counted(Environment.ProcessorCount, "thread");
        Write("cpu", $"SIMD lanes on {threads} ({RuntimeInformation.ProcessArchitecture})", isAuto: best is null);
        foreach (var kind in Enum.GetValues<GpuKind>())
        {
            string name = kind.ToString().ToLowerInvariant();
            foreach (var gpu in gpus.Where(gpu => gpu.Kind == kind).DefaultIfEmpty())
            {
                Write(name, gpu is null ? "not available" : Describe(gpu), isAuto: gpu is not null && gpu == best);
            }
        }

        return ExitCode.Done;

        void Write(string name, string description, bool isAuto) => terminal.Out.WriteLine(
            $"{terminal.OutColours.Cyan($"{name,-7}")} {description}{(isAuto ? "; `--device auto` takes this" : "")}");
    }

    private static string Describe(GpuDeviceInfo gpu) =>
        $"{gpu.Name} ({(gpu.IsGpu ? "a GPU" : "not a GPU")}, {gpu.MemoryBytes / Gigabyte:0.#} GB, "
        + $"{(gpu.SupportsDouble ? "with" : "without")} double)";
}
