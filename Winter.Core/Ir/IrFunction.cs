using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Ir;

/// <summary>
/// A function. It is declared first and defined once, so that calls may be recursive. From then on it is immutable,
/// and threads and programs may share it.
/// </summary>
internal sealed class IrFunction(
    string name, TextSpan span, IrType[] parameterTypes, IrType[] resultTypes, Inlining inlining = Inlining.Default)
    : IDetail
{
    private Region? body;
    private ImmutableArray<(object Key, object Value)> derived = [];

    public string Name { get; } = name;

    public TextSpan Span { get; } = span;

    public IrType[] ParameterTypes { get; } = parameterTypes;

    public IrType[] ResultTypes { get; } = resultTypes;

    public Inlining Inlining { get; } = inlining;

    /// <summary>
    /// From this parameter on, buffers are fresh: the caller gives them up, and they may be stored to.
    /// </summary>
    public int? FirstOwnedParameter { get; init; }

    public bool IsDefined => body is not null;

    public Region Body => body ?? throw new InvalidOperationException($"'{Name}' is declared but not defined.");

    /// <summary>One more than the highest <see cref="Variable.Id"/>.</summary>
    public int VariableCount { get; private set; }

    /// <summary>
    /// What calling this function may lead to. Ask only once the functions that it calls are defined.
    /// </summary>
    public CallSummary Summary => KnownSummary ?? CallGraph.Summarize(this);

    public CallSummary? KnownSummary { get; set; }

    public void Define(Region definition, int variableCount)
    {
        VariableCount = variableCount;
        body = body is null ? definition : throw new InvalidOperationException($"'{Name}' is already defined.");
    }

    /// <summary>A new declaration with the same name and signature.</summary>
    public IrFunction Redeclare() =>
        new(Name, Span, ParameterTypes, ResultTypes, Inlining) { FirstOwnedParameter = FirstOwnedParameter };

    /// <summary>
    /// Finds what was made from this function under <paramref name="key"/>, such as its optimised form or its
    /// machine code. Keeping that here gives it the function's lifetime.
    /// </summary>
    public T? FindDerived<T>(object key) where T : class
    {
        foreach (var entry in derived)
        {
            if (entry.Key == key)
            {
                return (T)entry.Value;
            }
        }

        return null;
    }

    /// <summary>Keeps <paramref name="value"/> under <paramref name="key"/>. The first thread to do so wins.</summary>
    public T AddDerived<T>(object key, T value) where T : class
    {
        ImmutableInterlocked.Update(ref derived, static (entries, entry) => entries.Add(entry), (key, (object)value));
        return FindDerived<T>(key)!;
    }

    public override string ToString() => Name;
}
