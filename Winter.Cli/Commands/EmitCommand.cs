using System.CommandLine;
using Winter.Cli.Output;
using Winter.Cli.Rendering;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class EmitCommand : ToolCommand
{
    private readonly Argument<string> file;
    private readonly Option<string> target;
    private readonly Option<string> entry;

    public EmitCommand()
        : base(
            "emit",
            "Show generated code. It needs no GPU.",
            "winter emit examples/mandelbrot.win --target ir --entry advance",
            "winter emit examples/flame.win --target ptx")
    {
        file = Takes<string>("FILE", "The program");
        target = AcceptsOneOf("--target", ["ir", "opencl", "ptx"], "Optimised IR, or a GPU's code [default: ir]");
        entry = Accepts<string>("--entry", "NAME", "The function to show [default: all, or a picture's GPU kernel]");
    }

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        var source = SourceFiles.Read(line.GetRequiredValue(file));
        var program = flags.Compile(source, terminal);
        string? name = line.GetValue(entry);
        var functions = program.Functions
            .Where(function => function is { IsGeneric: false, IsExtern: false })
            .Where(function => name is null || function.Name == name)
            .ToList();
        bool isPicture = name is null && Picture.IsIn(program);
        bool isIr = line.GetValue(target) is null or "ir";
        if (functions.Count == 0 && (isIr || !isPicture))
        {
            throw UnfitProgramException.NothingToEmit(source.Name, name);
        }

        if (isIr)
        {
            terminal.Out.WriteLine(program.GetIr(name).TrimEnd());
            return ExitCode.Done;
        }

        var picture = isPicture ? AsPicture(source, program.Options) : null;
        return WriteGpuCode(picture, functions, line.GetValue(target) == "ptx", terminal);
    }

    private static Picture AsPicture(WinterSource source, WinterOptions options) =>
        Picture.Of(
            WinterProgram.Compile([source], options with { Library = Picture.Library }), source.Name, null, new());

    /// <summary>A function that no GPU can run is reported, and does not keep the others from being shown.</summary>
    private static ExitCode WriteGpuCode(
        Picture? picture, List<WinterFunction> functions, bool isPtx, Terminal terminal)
    {
        var kind = isPtx ? GpuKind.Cuda : GpuKind.OpenCL;
        if (picture is not null)
        {
            terminal.Out.WriteLine(GpuCode.Generate(picture.Kernel, kind).TrimEnd());
            return ExitCode.Done;
        }

        return functions.Max(function => terminal.Guard(() =>
            terminal.Out.WriteLine($"// {function}{Environment.NewLine}{GpuCode.Generate(function, kind).TrimEnd()}")));
    }
}
