using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>A namespace of a module: where some code stands, and so which global names it sees.</summary>
internal sealed class Place
{
    /// <summary>
    /// The enclosing namespaces as prefixes, innermost first: <c>a::b::</c>, <c>a::</c> and the empty one.
    /// </summary>
    private readonly string[] prefixes;

    public Place(Module module)
        : this(module, [""])
    {
    }

    private Place(Module module, string[] prefixes)
    {
        Module = module;
        this.prefixes = prefixes;
    }

    public Module Module { get; }

    /// <summary>The type of an unsuffixed floating-point literal, if the file says.</summary>
    public PrimitiveType? Literals { get; private init; }

    public Place Inside(string name) => new(Module, [$"{Qualify(name)}::", .. prefixes]) { Literals = Literals };

    public Place WithLiterals(PrimitiveType type) => new(Module, prefixes) { Literals = type };

    public string Qualify(string name) => prefixes[0] + name;

    /// <summary>The name of a host's set of flags comes with any mention of it, and so hides no other type.</summary>
    public TypeDeclaration? Type(string name) => First(name, static (module, name) => module.Type(name)) switch
    {
        { Flags.Count: > 0 } flags =>
            First(name, static (module, name) => module.Type(name) is { Flags.Count: 0 } type ? type : null) ?? flags,
        var found => found,
    };

    public ConstantDeclaration? Constant(string name) => First(name, static (module, name) => module.Constant(name));

    /// <summary>
    /// Adds the functions of a name. Overloads join across namespaces and modules, the nearest first.
    /// </summary>
    public void FindFunctions(string name, Operand[] arguments, CandidateList candidates)
    {
        foreach (string prefix in prefixes)
        {
            for (int i = 0; i < Module.Visible.Count; i++)
            {
                if (Sees(Module.Visible[i], name))
                {
                    candidates.AddTier(Module.Visible[i].Functions(prefix + name, arguments));
                }
            }
        }
    }

    /// <summary>Whether an error that has been reported may be why a name is missing, or lacks an overload.</summary>
    public bool IsBroken(string name) => Module.IsIncomplete || name == Identifier.Missing
        || prefixes.Any(prefix => Module.BrokenNames.Contains(prefix + name));

    /// <summary>The names of one kind, spelled as code here would, from which to suggest one.</summary>
    public IEnumerable<string> Names(Func<Module, IEnumerable<string>> kind) =>
        from module in Module.Visible
        from name in kind(module)
        where Sees(module, name)
        select name[prefixes.First(prefix => name.StartsWith(prefix, StringComparison.Ordinal)).Length..];

    private bool Sees(Module module, string name) =>
        Module.IsLibrary || !module.IsLibrary || !name.StartsWith('_') || name == "_frem_";

    private T? First<T>(string name, Func<Module, string, T?> find)
        where T : class
    {
        foreach (string prefix in prefixes)
        {
            for (int i = 0; i < Module.Visible.Count; i++)
            {
                if (Sees(Module.Visible[i], name) && find(Module.Visible[i], prefix + name) is { } found)
                {
                    return found;
                }
            }
        }

        return null;
    }
}
