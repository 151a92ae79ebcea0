using Winter.Ir;
using Winter.Passes;

namespace Winter.Simd;

/// <summary>The analyses of a kernel's functions, for each pattern of varying arguments that they are given.</summary>
internal sealed class UniformityCache
{
    /// <summary>Past this many patterns for one function, every parameter that can vary is taken to.</summary>
    private const int MaxPatterns = 4;

    private readonly Dictionary<IrFunction, List<(bool[] Pattern, Uniformity Analysis)>> analyses = [];
    private readonly Dictionary<IrFunction, bool> isObservable = [];

    /// <summary>
    /// Analyses the function as it is emitted, with its divisions by constants multiplied out. The pipeline leaves them
    /// in, so that <see cref="Strides"/> can see which indices wrap round.
    /// </summary>
    public Uniformity For(IrFunction function, bool[] parametersVary)
    {
        analyses.TryAdd(function, []);
        var known = analyses[function];
        if (Find(known, parametersVary) is null && known.Count >= MaxPatterns)
        {
            parametersVary = [.. function.ParameterTypes.Select(type => !type.IsReference)];
        }

        if (Find(known, parametersVary) is { } analysis)
        {
            return analysis;
        }

        known.Add((parametersVary, new Uniformity(ConstantDivision.Run(function), parametersVary, this)));
        return known[^1].Analysis;
    }

    /// <summary>Whether a function spends a budget or may call the host, so one run cannot serve every lane.</summary>
    public bool IsObservable(IrFunction function)
    {
        if (!isObservable.ContainsKey(function))
        {
            foreach (var component in CallGraph.Components(function, isObservable.ContainsKey))
            {
                bool observable = component.Exists(member =>
                    member.Body.Contains(Op.Step, Op.Reserve, Op.CallHost, Op.CallClosure)
                    || CallGraph.Callees(member).Any(isObservable.GetValueOrDefault));
                component.ForEach(member => isObservable[member] = observable);
            }
        }

        return isObservable[function];
    }

    private static Uniformity? Find(List<(bool[] Pattern, Uniformity Analysis)> known, bool[] pattern) =>
        known.Find(entry => entry.Pattern.SequenceEqual(pattern)).Analysis;
}
