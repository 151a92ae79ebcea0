using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// The overloads that a call might mean, in tiers. Between two that fit equally well, the earlier tier wins.
/// </summary>
internal sealed class CandidateList
{
    private readonly List<(Overload Overload, int Tier)> items = [];
    private int tiers;

    public int Count => items.Count;

    public IEnumerable<Overload> Overloads => items.Select(item => item.Overload);

    public (Overload Overload, int Tier) this[int index] => items[index];

    /// <summary>The overloads that may take a call. Some that plainly cannot may be left out.</summary>
    public static CandidateList For(CallSite call) => Gather(call, call.Arguments);

    /// <summary>Every overload that a call sees, to show when none takes it.</summary>
    public static CandidateList Everything(CallSite call) => Gather(call, []);

    private static CandidateList Gather(CallSite call, Operand[] filter)
    {
        var (scope, name, _, _, arguments) = call;
        var candidates = new CandidateList();
        scope.Place.FindFunctions(name, filter, candidates);

        // The functions beside a type go wherever its values go, so that its fields and operators work there.
        bool hasNamedType = false;
        bool isPrivate = name.StartsWith('_');
        foreach (var argument in arguments)
        {
            if (argument.Type is NamedType { Origin: TypeDeclaration { Place: var home } })
            {
                hasNamedType = true;
                bool isHidden = isPrivate && home.Module.IsLibrary;
                candidates.AddNew(isHidden ? [] : home.Module.Functions(home.Qualify(name), filter));
            }
        }

        candidates.AddTier(isPrivate && !scope.Place.Module.IsLibrary ? [] : BuiltIns.Named(name, arguments));
        if (Array.Exists(arguments, argument => argument.Type is FixedSequenceType))
        {
            candidates.AddTier(
                [.. candidates.Overloads.Where(o => o.IsElementwise).Select(o => new ElementwiseOverload(o))]);
        }

        // A library's generic sees the overloads of the program that uses it; the compiler's own, only for its types.
        var module = scope.Place.Module;
        if (scope.Context.Function is { IsGeneric: true } && module != scope.Session.Module
            && (hasNamedType || !module.IsLibrary))
        {
            new Place(scope.Session.Module).FindFunctions(name, filter, candidates);
        }

        return candidates;
    }

    public void AddTier(IReadOnlyList<Overload> overloads)
    {
        items.EnsureCapacity(items.Count + overloads.Count);
        for (int i = 0; i < overloads.Count; i++)
        {
            items.Add((overloads[i], tiers));
        }

        tiers++;
    }

    public CandidateList WithoutBuiltIns()
    {
        var own = new CandidateList { tiers = tiers };
        own.items.AddRange(items.Where(item => !item.Overload.IsBuiltIn));
        return own;
    }

    public void RemoveAll(Func<Overload, bool> unwanted) => items.RemoveAll(item => unwanted(item.Overload));

    public IEnumerable<(string Signature, Text.TextSpan Span)> Describe() => Overloads
        .Where(overload => overload is not ElementwiseOverload)
        .Select(overload => (overload.Signature, overload.IsBuiltIn ? default : overload.Span))
        .Distinct();

    /// <summary>Adds the overloads of one module and namespace, unless they are here already.</summary>
    private void AddNew(IReadOnlyList<Overload> overloads)
    {
        if (overloads.Count > 0 && !items.Exists(item => item.Overload == overloads[0]))
        {
            AddTier(overloads);
        }
    }
}
