using System.Numerics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Finds types for the literals that are given to a generic. In <c>mix(0, 1, t)</c> or <c>twice(halve, 3)</c> the
/// signature may not tie them to the other arguments, and then only the body shows what they need to be. So if the body
/// fails with their own types, or has to widen, they are tried with the numeric types of the other arguments.
/// </summary>
internal static class LiteralTrials
{
    /// <summary>Each choice among this many literals is tried. More than that change all together.</summary>
    private const int MaxChosenApart = 3;

    /// <param name="call">The call, each of whose arguments has a type.</param>
    /// <param name="patterns">The generic's parameters.</param>
    /// <param name="natural">Makes the call as it stands.</param>
    /// <param name="retry">Makes it with other arguments, or gives null if they do not fit the signature.</param>
    public static Operand Instantiate(
        CallSite call, TypeSymbol[] patterns, Func<Operand> natural, Func<CallSite, Operand?> retry)
    {
        if (!Array.Exists(call.Arguments, argument => argument.IsFlexible))
        {
            return natural();
        }

        var scope = call.Scope;
        var first = scope.Try(natural);
        bool fails = first.Findings.HasErrors;
        if (!fails && !first.Findings.Widens)
        {
            return scope.Keep(first);
        }

        // What works by widening to 64 bits would gain nothing from a literal that is as wide.
        var types = call.Arguments.SelectMany(NumbersIn).Where(type => fails || type.Bits <= 32);

        // A generic function among the arguments shows no types, so there is nothing to go by but trying.
        bool hasGeneric = Array.Exists(call.Arguments, a => a.Type is StructType && a.Type.IsCallable());
        types = fails && hasGeneric ? types.Concat([scope.DefaultFloat, .. TypeFacts.Floats]) : types;

        var best = first;
        foreach (var arguments in types.Distinct().SelectMany(type => Variations(call, patterns, type)))
        {
            var trial = scope.Try(() => retry(call with { Arguments = arguments }));
            if (trial is not { Result: { } result, Findings.HasErrors: false })
            {
                continue;
            }

            if (!trial.Findings.Widens)
            {
                return scope.Keep(trial)!;
            }

            best = best.Findings.HasErrors ? (result, trial.Findings) : best;
        }

        return scope.Keep(best);
    }

    private static IEnumerable<PrimitiveType> NumbersIn(Operand argument)
    {
        IEnumerable<TypeSymbol> parts = argument.Type switch
        {
            null => [],
            FunctionType function => function.Parameters,
            var type when argument.IsFlexible && !type.Scalar().IsFloating() => [],
            var type => [type, .. type.Contents()],
        };
        return parts.Select(TypeFacts.Scalar).OfType<PrimitiveType>().Where(type => type.IsNumeric);
    }

    /// <summary>The arguments with some of their literals converted to a type, starting with all of them.</summary>
    private static IEnumerable<Operand[]> Variations(CallSite call, TypeSymbol[] patterns, PrimitiveType type)
    {
        int[] literals =
        [
            .. Enumerable.Range(0, patterns.Length).Where(i => patterns[i] is TypeParameter
                && call.Arguments[i] is { IsFlexible: true } literal && literal.Type != type
                && literal.Cost(type) is not null),
        ];
        var choices = literals.Length > MaxChosenApart
            ? [literals]
            : Enumerable.Range(1, (1 << literals.Length) - 1)
                .OrderByDescending(mask => BitOperations.PopCount((uint)mask))
                .Select(mask => literals.Where((_, bit) => ((mask >> bit) & 1) != 0).ToArray());
        return choices.Select(chosen => call.Arguments
            .Select((argument, i) => chosen.Contains(i) ? call.Scope.Typed(argument.To(type)) : argument)
            .ToArray());
    }
}
