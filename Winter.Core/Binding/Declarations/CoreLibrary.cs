using System.Collections.Concurrent;
using Winter.Library;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// The prelude and the maths, which every program sees. A file is parsed when one of its names is first looked up, and
/// a function is bound when it is first called. Both happen once in a process.
/// </summary>
internal sealed class CoreLibrary : Module
{
    private readonly Lock gate = new();
    private readonly HashSet<SourceText> parsed = [];
    private readonly ConcurrentDictionary<string, Entry> entries = new();
    private readonly ConcurrentDictionary<Instance, bool> finished = new();
    private readonly Session session;

    private CoreLibrary()
    {
        IsLibrary = true;
        session = new Session(this, CompilationOptions.Default with { MaxGenericInstances = int.MaxValue });
    }

    public static CoreLibrary Shared { get; } = new();

    public override IEnumerable<string> FunctionNames => LibraryFiles.CoreNames;

    public override IEnumerable<string> TypeNames => [];

    public override IEnumerable<string> ConstantNames => [];

    public override IReadOnlyList<Overload> Functions(string name) => Find(name)?.Functions ?? [];

    public override TypeDeclaration? Type(string name) => name.StartsWith('_') ? Find(name)?.Type : null;

    public override ConstantDeclaration? Constant(string name) => name.StartsWith('_') ? Find(name)?.Constant : null;

    /// <summary>Binds a function and all that it calls, after which any thread may use it.</summary>
    public void Finish(Instance function)
    {
        if (!finished.ContainsKey(function))
        {
            finished[function] = Exclusively(() => session.Functions.Enqueue(function));
        }
    }

    private Entry? Find(string name)
    {
        if (LibraryFiles.CoreFilesDefining(name).Count == 0)
        {
            return null;
        }

        if (entries.TryGetValue(name, out var entry))
        {
            return entry;
        }

        return gate.IsHeldByCurrentThread ? Load(name) : entries.GetOrAdd(name, Exclusively(() => Load(name)));
    }

    private Entry Load(string name)
    {
        foreach (var source in LibraryFiles.CoreFilesDefining(name))
        {
            if (parsed.Add(source))
            {
                new ModuleBuilder(this, session.Diagnostics)
                    .Declare(SyntaxParser.ParseFile(source, session.Diagnostics));
            }
        }

        var entry = new Entry([.. base.Functions(name)], base.Type(name), base.Constant(name));
        foreach (var function in entry.Functions)
        {
            function.FixedParameters(session);
        }

        if (entry.Type is not null)
        {
            session.Types.Declared(entry.Type);
        }

        if (entry.Constant is not null)
        {
            session.Constants.Bind(entry.Constant);
        }

        return entry;
    }

    /// <summary>
    /// Works on the library's own session. A fresh stack is deep enough that the work never moves to yet another
    /// thread, where it would wait for its own lock.
    /// </summary>
    private T Exclusively<T>(Func<T> work) => DeepRecursion.OnFreshStack(work, work =>
    {
        using var unlimited = CompileBudget.Enter(null);
        lock (gate)
        {
            var result = work();
            Compilation.RequireSound(session.Finish());
            return result;
        }
    });

    /// <summary>What one name means. The library's types and constants are all private.</summary>
    private sealed record Entry(
        IReadOnlyList<Overload> Functions, TypeDeclaration? Type, ConstantDeclaration? Constant);
}
