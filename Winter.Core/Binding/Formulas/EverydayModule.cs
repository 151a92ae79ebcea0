using Winter.Library;

namespace Winter.Binding;

/// <summary>
/// A file of the standard library that formulas see without an import. It is compiled only once a name that it defines
/// is looked up, so that plain arithmetic does not wait for it.
/// </summary>
internal sealed class EverydayModule : Module
{
    private static readonly string[] Files =
    [
        "std/formulas.win", "std/numbers.win", "std/interpolation.win", "std/text.win", "std/collections.win",
        "std/maps.win", "std/option.win", "std/ordering.win",
    ];

    private readonly string file;
    private readonly CompilationOptions options;

    private EverydayModule(string file, CompilationOptions options) =>
        (this.file, this.options, IsLibrary) = (file, options, true);

    public override IEnumerable<string> FunctionNames => Compiled.FunctionNames;

    public override IEnumerable<string> TypeNames => Compiled.TypeNames;

    public override IEnumerable<string> ConstantNames => Compiled.ConstantNames;

    private Module Compiled => SourceLoader.StandardModule(file, options);

    public static IEnumerable<Module> All(CompilationOptions options) =>
        Files.Select(file => new EverydayModule(file, options));

    public override IReadOnlyList<Overload> Functions(string name) => Defining(name)?.Functions(name) ?? [];

    public override TypeDeclaration? Type(string name) => Defining(name)?.Type(name);

    public override ConstantDeclaration? Constant(string name) => Defining(name)?.Constant(name);

    private Module? Defining(string name) => LibraryFiles.StandardDefines(file, name) ? Compiled : null;
}
