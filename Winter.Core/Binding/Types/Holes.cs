using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// The rules for <see cref="StructType.Hole"/>. A <c>None</c> that nothing gives a type is an <c>Option&lt;_&gt;</c>.
/// It holds no value of the missing type, so it converts to any <c>Option</c>, and code that would use one never runs.
/// </summary>
internal static class Holes
{
    /// <summary>
    /// A loop or a recursion is bound again while that fills holes in its type, which can take a round for each part.
    /// One whose type grows for ever, such as a list that is put in a list at each turn, stops, and then has an error.
    /// </summary>
    public static int MaxRoundsFor(TypeSymbol first) => first.Weight + 3;

    public static bool IsHole(this TypeSymbol? type) => ReferenceEquals(type, StructType.Hole);

    /// <summary>A type with each hole replaced by whatever another type has in that place.</summary>
    public static TypeSymbol Fill(TypeSymbol type, TypeSymbol? other, Scope scope) => type switch
    {
        _ when !type.HasHoles || other is null or { IsError: true } => type,
        _ when type.IsHole() => other,
        _ => scope.Session.Types.Combine(type, other, scope, (part, offered) => Fill(part, offered, scope)),
    };

    /// <summary>The type that an operand has, or would have if none came from outside. It may be an error.</summary>
    public static TypeSymbol OwnType(Operand operand) =>
        operand.Type ?? operand.Scope.Try(operand.Settled).Result.Type!;

    /// <summary>Whether filling holes makes one type the other. A function's parameters cannot change.</summary>
    public static bool CanBecome(TypeSymbol source, TypeSymbol target)
    {
        HashSet<(TypeSymbol, TypeSymbol)> seen = [];
        var rest = new Stack<(TypeSymbol From, TypeSymbol To)>([(source, target)]);
        while (rest.TryPop(out var pair))
        {
            var (from, to) = pair;
            if (from == to || from.IsHole() || !seen.Add(pair))
            {
                continue;
            }

            if (!from.IsShapedLike(to)
                || (from is FunctionType function && !function.Parameters.SequenceEqual(to.Components.SkipLast(1))))
            {
                return false;
            }

            from.Components.Zip(to.Components).Concat(from.Contents().Zip(to.Contents())).ToList().ForEach(rest.Push);
        }

        return true;
    }
}
