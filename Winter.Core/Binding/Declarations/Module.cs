using System.Runtime.InteropServices;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>The names that one program, library or host declares, each with its namespaces.</summary>
internal class Module
{
    private readonly Dictionary<string, List<Overload>> functions = [];
    private readonly Dictionary<string, TypeDeclaration> types = [];
    private readonly Dictionary<string, ConstantDeclaration> constants = [];
    private Dictionary<string, OverloadIndex>? indexes;

    public Module() => Visible = [this];

    /// <summary>This module and then those that it builds on. An earlier one hides a later one.</summary>
    public IReadOnlyList<Module> Visible { get; set; }

    /// <summary>Whether this is the compiler's own code, whose names that start with <c>_</c> are private.</summary>
    public bool IsLibrary { get; init; }

    /// <summary>The names of definitions that did not parse. Uses of them draw no further errors.</summary>
    public HashSet<string> BrokenNames { get; } = [];

    /// <summary>Whether an import failed, so that any name may be missing through no fault of its user.</summary>
    public bool IsIncomplete { get; set; }

    /// <summary>The contextual words that are names here, or in what this builds on.</summary>
    public OwnWords OwnWords { get; set; }

    public virtual IEnumerable<string> FunctionNames => functions.Keys;

    public virtual IEnumerable<string> TypeNames => types.Keys;

    public virtual IEnumerable<string> ConstantNames => constants.Keys;

    public virtual IReadOnlyList<Overload> Functions(string name) =>
        functions.GetValueOrDefault(name) ?? (IReadOnlyList<Overload>)[];

    /// <summary>The functions of a name, perhaps without some that cannot take the arguments.</summary>
    public IReadOnlyList<Overload> Functions(string name, Operand[] arguments) =>
        indexes?.GetValueOrDefault(name)?.For(arguments) ?? Functions(name);

    /// <summary>Indexes the names that have many overloads. Every signature must have been resolved.</summary>
    public void Index(Session session)
    {
        foreach (var (name, overloads) in functions)
        {
            if (overloads.Count >= OverloadIndex.MinCount)
            {
                (indexes ??= [])[name] = new OverloadIndex(overloads, session);
            }
        }
    }

    public virtual TypeDeclaration? Type(string name) => types.GetValueOrDefault(name);

    public virtual ConstantDeclaration? Constant(string name) => constants.GetValueOrDefault(name);

    public void Add(string name, Overload function) =>
        (CollectionsMarshal.GetValueRefOrAddDefault(functions, name, out _) ??= []).Add(function);

    /// <summary>Gives the earlier declaration if the name is taken.</summary>
    public TypeDeclaration? Add(TypeDeclaration type) => types.TryAdd(type.Name, type) ? null : types[type.Name];

    /// <summary>Gives the earlier declaration if the name is taken.</summary>
    public ConstantDeclaration? Add(ConstantDeclaration constant) =>
        constants.TryAdd(constant.Name, constant) ? null : constants[constant.Name];
}
