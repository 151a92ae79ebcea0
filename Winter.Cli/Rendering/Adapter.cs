using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>
/// Compiles the few lines of Winter that join a program's functions to those of Picture.win. Only names and types
/// that the compiler itself has listed go into them.
/// </summary>
internal sealed class Adapter(WinterProgram program, string file)
{
    private static readonly string[] Levels = ["float", "double", "int", "uint", "uint8"];

    public WinterProgram Program => program;

    public List<WinterFunction> Named(string name) => [.. program.Functions.Where(function => function.Name == name)];

    /// <summary>The source may call <c>winter_rgba</c> and <c>winter_place</c> on any colour and any point.</summary>
    /// <returns>Null if the program's functions do not fit.</returns>
    /// <exception cref="WinterCompileException">A generic function of the program has an error in its body.</exception>
    public WinterProgram? TryCompile(string source)
    {
        var joint = new WinterSource("<render adapter>", string.Join('\n', [source, .. Conversions()]));
        var options = program.Options with { Library = program, ConstantOverrides = null };
        if (WinterProgram.TryCompile([joint], options, out var joined, out var diagnostics))
        {
            return joined;
        }

        bool isProgramAtFault = diagnostics.Any(diagnostic => !diagnostic.Location.File.StartsWith('<'));
        return isProgramAtFault ? WinterProgram.Compile([joint], options) : null;
    }

    public UnfitProgramException Refuse(WinterFunction function) =>
        UnfitProgramException.Undrawable(file, function, Picture.Conventions);

    /// <summary>
    /// No generic function can take a struct apart, so each that might be a colour or a point gets its own.
    /// </summary>
    private IEnumerable<string> Conversions()
    {
        yield return "def winter_rgba<T>(T c) : winter_render::asRgba(c)";
        yield return "def winter_place<T>(T p) : winter_render::asPlace(p)";
        foreach (var type in program.Types)
        {
            if (type.Fields.Count is >= 2 and <= 4 && type.Fields.All(field => Levels.Contains(field.Type)))
            {
                string name = type.Fields.Count == 2 ? "winter_place" : "winter_rgba";
                string fields = string.Join(", ", type.Fields.Select(field => $"s.{field.Name}"));
                yield return $"def {name}({type.Name} s) : {name}(({fields}))";
            }
        }
    }
}
