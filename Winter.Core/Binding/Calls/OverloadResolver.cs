using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Chooses among overloads. The one whose conversions cost least wins; then the nearest, so that a program's definition
/// beats a library's and a built-in; then the least generic.
/// </summary>
internal static class OverloadResolver
{
    public static Operand Resolve(CallSite call)
    {
        var candidates = CandidateList.For(call);
        if (Array.Exists(call.Arguments, argument => argument.IsError)
            && (candidates.Count > 0 || call.Scope.Find(call.Name, out _) is not null))
        {
            return call.Scope.Error(call.Span);
        }

        return TryResolve(call, candidates)
            ?? ConstructorOverload.ThroughAlias(call)
            ?? VectorBuiltIns.ColourSwizzle(call)
            ?? CallFailure.Report(call, CandidateList.Everything(call));
    }

    /// <summary>The call, or null without a report if no candidate takes it.</summary>
    public static Operand? TryResolve(CallSite call, CandidateList candidates)
    {
        if (BuiltIns.GivesWay(call.Name) && candidates.WithoutBuiltIns() is var own && Applies(call, own))
        {
            candidates = own;
        }

        if (Choose(call, candidates) is not { } choice)
        {
            return null;
        }

        call.Scope.Session.Log?.Note(call, choice.Overload);
        if (candidates.Count > 1 && choice.Overload is ConstructorOverload { Type.Syntax: DataDefinition }
            && choice.Rival?.Overload is null or ConstructorOverload
            && candidates.Overloads.OfType<ConstructorOverload>().ToList() is [_, _, ..] cases)
        {
            return ConstructorOverload.AmongCases(call, cases, choice.Rival is null ? choice.Match.Apply() : null);
        }

        if (choice.Rival is not null)
        {
            ReportAmbiguity(call, [choice, choice.Rival]);
            return call.Scope.Error(call.Span);
        }

        var result = choice.Match.Apply();
        return result is TypedOperand && OwesTypeToLiterals(call, choice.Match, result.Type!)
            ? new RebindableOperand(call.Scope, result, ForType)
            {
                IsFlexible = true,
                Converts = Array.Exists(call.Arguments, argument => argument.Converts),
            }
            : result;

        BoundExpression? ForType(TypeSymbol target) => Rebind(call, candidates, choice.Match, result.Type!, target);
    }

    public static bool Applies(CallSite call, CandidateList? candidates = null) =>
        Choose(call, candidates ?? CandidateList.For(call)) is not null;

    /// <summary>Calls a function of the core library, whatever the program defines by that name.</summary>
    public static BoundExpression CallLibrary(string name, BoundExpression[] arguments, Scope scope, TextSpan span)
    {
        var candidates = new CandidateList();
        candidates.AddTier(CoreLibrary.Shared.Functions(name));
        var call = new CallSite(scope, name, span, span, [.. arguments.Select(scope.Typed)]);
        return TryResolve(call, candidates)!.Natural();
    }

    /// <summary>What a match's conversions cost, or null if one is impossible.</summary>
    private static long? Cost(CallSite call, Match match)
    {
        long? total = 0;
        for (int i = 0; i < call.Arguments.Length && total is not null; i++)
        {
            total += match.Parameters[i] is { } type ? call.Arguments[i].Cost(type) : 0;
        }

        return total;
    }

    /// <summary>A broken signature, or two definitions with the same one, has been reported where it stands.</summary>
    private static void ReportAmbiguity(CallSite call, Choice[] rivals)
    {
        var (a, b, session) = (rivals[0].Overload, rivals[1].Overload, call.Scope.Session);
        bool areDuplicates = (a is FunctionDeclaration || b is FunctionDeclaration)
            && a.Patterns(session)!.SequenceEqual(b.Patterns(session)!) && Constraints.Agree(a, b, session);
        bool isBroken = call.Scope.Place.IsBroken(call.Name)
            || Array.Exists(call.Arguments, argument => argument.IsError)
            || rivals.SelectMany(rival => rival.Match.Parameters).Any(type => type is { IsError: true });
        if (!areDuplicates && !isBroken)
        {
            call.Scope.Report.AmbiguousCall(call.NameSpan, call, [(a.Signature, a.Span), (b.Signature, b.Span)]);
        }
    }

    private static List<Choice> Matches(CallSite call, CandidateList candidates)
    {
        List<Choice> matches = [];
        for (int i = 0; i < candidates.Count; i++)
        {
            var (overload, tier) = candidates[i];
            if (overload.Match(call) is { } match)
            {
                matches.Add(new Choice(overload, match, tier));
            }
        }

        return matches;
    }

    private static Choice? Choose(CallSite call, CandidateList candidates)
    {
        var matches = Matches(call, candidates);
        bool hasOwn = matches.Exists(choice => !choice.Overload.IsBuiltIn);

        // Asking what a conversion costs can run the interpreter, so an exact match is looked for first.
        return Best(call, matches, choice => IsUnbeatable(choice) ? 0 : null)
            ?? Best(call, matches, choice => Cost(call, choice.Match) + choice.Overload.Penalty);

        bool IsUnbeatable(Choice choice) => IsExact(call, choice.Match) && (choice.Overload.Penalty == 0 || !hasOwn);
    }

    private static bool IsExact(CallSite call, Match match)
    {
        for (int i = 0; i < call.Arguments.Length; i++)
        {
            if (call.Arguments[i].Type is not { } type || (match.Parameters[i] ?? type) != type)
            {
                return false;
            }
        }

        return true;
    }

    private static Choice? Best(CallSite call, List<Choice> matches, Func<Choice, long?> costOf)
    {
        Choice? best = null;
        List<Choice>? level = null;
        long least = 0;
        foreach (var choice in matches)
        {
            if (costOf(choice) is not { } cost)
            {
                continue;
            }

            int order = best is null ? -1 : cost != least ? cost.CompareTo(least) : choice.Tier.CompareTo(best.Tier);
            order = order != 0 ? order : Generality(choice, call).CompareTo(Generality(best!, call));
            if (order < 0)
            {
                (best, least, level) = (choice, cost, null);
            }
            else if (order == 0)
            {
                (level ??= [best!]).Add(choice);
            }
        }

        return level is null ? best : Narrowest(level, call.Scope.Session);
    }

    /// <summary>Of overloads that are level, the one whose classes lie within those of all the rest.</summary>
    private static Choice Narrowest(List<Choice> level, Session session)
    {
        var best = level.Aggregate((first, second) => IsNarrower(second, first) ? second : first);
        return best with { Rival = level.FindLast(other => !ReferenceEquals(other, best) && !IsNarrower(best, other)) };

        bool IsNarrower(Choice first, Choice second) =>
            Constraints.Compare(first.Overload, second.Overload, session) < 0;
    }

    /// <summary>
    /// Less for a signature that says more: no generic parameters, then more structure, then fewer of them.
    /// </summary>
    private static (bool IsGeneric, int Vagueness, int Parameters) Generality(Choice choice, CallSite call)
    {
        var patterns = choice.Overload.Patterns(call.Scope.Session) ?? [];
        HashSet<TypeSymbol> parameters = [];
        int structure = 0;
        var rest = new Stack<TypeSymbol>(patterns.Any(pattern => pattern.IsOpen) ? patterns : []);
        while (rest.TryPop(out var type))
        {
            if (type is TypeParameter)
            {
                parameters.Add(type);
                continue;
            }

            structure += type is FixedSequenceType ? 2 : 1;
            type.Components.ToList().ForEach(rest.Push);
        }

        return (parameters.Count > 0, -structure, parameters.Count);
    }

    /// <summary>
    /// Whether each argument that has the result's kind of number got that from a literal or by converting.
    /// </summary>
    private static bool OwesTypeToLiterals(CallSite call, Match match, TypeSymbol result)
    {
        bool any = false;
        for (int i = 0; i < call.Arguments.Length && result.Scalar().IsNumber(); i++)
        {
            var argument = call.Arguments[i];
            bool decides = match.Parameters[i].Scalar() == result.Scalar();
            bool yields = argument.IsFlexible || (argument.Type.IsInteger() && result.IsFloating());
            if (argument.Type is null || (decides && !yields))
            {
                return false;
            }

            any |= decides;
        }

        return any;
    }

    private static BoundExpression? Rebind(
        CallSite call, CandidateList candidates, Match match, TypeSymbol result, TypeSymbol target)
    {
        if (target.Scalar() is not { } number || !number.IsNumber() || Renumbered(result, number) != target)
        {
            return null;
        }

        var arguments = new Operand[call.Arguments.Length];
        foreach (var (index, argument) in call.Arguments.Index())
        {
            var type = match.Parameters[index] ?? argument.Type!;
            bool decides = type.Scalar() == result.Scalar();
            if (decides && !(argument.Cost(Renumbered(type, number)) < ConversionCost.Widening))
            {
                return null;
            }

            arguments[index] = call.Scope.Typed(argument.To(decides ? Renumbered(type, number) : type));
        }

        var exact = call with { Arguments = arguments };
        var choice = Best(exact, Matches(exact, candidates), choice => IsExact(exact, choice.Match) ? 0 : null);
        return choice is { Rival: null } ? choice.Match.Apply().Natural() : null;
    }

    private static TypeSymbol Renumbered(TypeSymbol type, TypeSymbol number) =>
        (type as SequenceType)?.Of(number) ?? number;

    /// <summary>An overload that takes the call, and another that does so just as well.</summary>
    private sealed record Choice(Overload Overload, Match Match, int Tier, Choice? Rival = null);
}
