using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Finds the one type that several operands take: those of an operator, branches, or elements.</summary>
internal static class CommonType
{
    /// <summary>
    /// More kinds of operand than this cannot agree, and trying each against all would take quadratic time.
    /// </summary>
    private const int MaxCandidates = 16;

    /// <summary>The type of one of the operands, or a blend of them, to which all convert most cheaply.</summary>
    public static TypeSymbol? Of(params ReadOnlySpan<Operand> operands)
    {
        bool agree = true;
        foreach (var operand in operands)
        {
            agree &= operand.Type == operands[0].Type;
        }

        if (agree)
        {
            return operands[0].Type;
        }

        if (operands is [var first, var second] && (TakenBy(second, first) ?? TakenBy(first, second)) is { } taken)
        {
            return taken;
        }

        (TypeSymbol? Type, long Cost) best = (null, long.MaxValue);
        foreach (var candidate in Candidates(operands))
        {
            long? total = 0;
            for (int i = 0; i < operands.Length && total is not null; i++)
            {
                total += operands[i].Cost(candidate);
            }

            best = total < best.Cost ? (candidate, total.Value) : best;
        }

        return best.Type;
    }

    /// <summary>
    /// Gives types to operands that must agree and have found no common type. It gives null once it has reported that
    /// they cannot.
    /// </summary>
    /// <param name="operands">The operands, in the order written.</param>
    /// <param name="role">What they are to the reader, such as "branches".</param>
    public static Operand[]? Reconcile(Operand[] operands, string role)
    {
        var leader = operands.Where(operand => operand.Type is not null && !operand.Type.IsHole())
            .MinBy(operand => !operand.IsFlexible ? 0 : operand.Type.Scalar().IsFloating() ? 1 : 2);
        if (leader?.Type is null or { HasHoles: true } or { Components.Count: > 0 } && operands.Any(CanStandAlone))
        {
            return [.. operands.Select(operand => CanStandAlone(operand) ? operand.Settled() : operand)];
        }

        if (leader is null)
        {
            var shared = operands.Select(operand => operand.Fallback)
                .FirstOrDefault(type => type is not null && operands.All(operand => operand.Cost(type) is not null));
            if (shared is not null)
            {
                return [.. operands.Select(operand => operand.Scope.Typed(operand.To(shared)))];
            }
        }

        if (operands.Length > 1 && Array.TrueForAll(operands, IsGenericFunction))
        {
            Operand[] settled = [.. operands.Select(operand => operand.Settled())];
            return Array.TrueForAll(settled, IsGenericFunction) ? FunctionTemplate.Unite(settled) : settled;
        }

        if (leader is null)
        {
            return [operands[0].Settled(), .. operands[1..]];
        }

        var odd = operands.First(operand => operand.Cost(leader.Type!) is null);
        if (odd.Type is null || (odd is IntegerOperand && leader.Type.IsNumber()))
        {
            odd.To(leader.Type!);
        }
        else
        {
            odd.Scope.Report.NoCommonType(
                odd.Span, role, odd.Type, leader.Type!, leader.Span, Advice.ForOperands(odd.Type, leader.Type));
            DoubleOrigins.Explain([odd, leader], floats => Of(floats) is not null);
        }

        return null;
    }

    /// <summary>The usual case, which needs no search: a literal takes the type of the value beside it.</summary>
    private static PrimitiveType? TakenBy(Operand literal, Operand value) =>
        literal is IntegerOperand or FloatOperand && value is TypedOperand { Type: PrimitiveType type }
        && literal.Cost(type) is not null
            ? type
            : null;

    private static bool IsGenericFunction(Operand operand) =>
        operand is FunctionOperand || FunctionTemplate.Of(operand.Type) is not null;

    /// <summary>Whether a value can have a type of its own, if need be with holes, as <c>Left(1)</c> can.</summary>
    private static bool CanStandAlone(Operand operand) =>
        operand is { Type: null, Fallback: null } and not (FunctionOperand or IntegerOperand);

    private static List<TypeSymbol> Candidates(ReadOnlySpan<Operand> operands)
    {
        // Beside an int16, 70000 is a literal that does not fit, and no reason to widen.
        bool hasFixedInteger = false;
        foreach (var operand in operands)
        {
            hasFixedInteger |= !operand.IsFlexible && operand.Type.IsInteger();
        }

        List<TypeSymbol> candidates = [];
        foreach (var operand in operands)
        {
            if (operand.Type is { } type && !type.IsHole() && !(hasFixedInteger && operand is IntegerOperand)
                && !candidates.Contains(type)
                && candidates.Count < MaxCandidates)
            {
                candidates.Add(type);
            }
        }

        if (candidates is [{ Components.Count: > 0 }, _, ..])
        {
            var scope = operands[0].Scope;
            candidates.Add(candidates.Aggregate((a, b) => Blend(a, b, scope)));
        }

        return candidates;
    }

    /// <summary>
    /// Takes each number from the side that is less likely to be a literal, as in (0, x) beside (y, 1), and each type
    /// argument from the side that has it.
    /// </summary>
    private static TypeSymbol Blend(TypeSymbol a, TypeSymbol b, Scope scope)
    {
        if (a.IsNumber() && b.IsNumber())
        {
            return a == PrimitiveType.Int32 || (a == scope.DefaultFloat && b.IsFloating()) ? b : a;
        }

        return a.IsHole() ? b : scope.Session.Types.Combine(a, b, scope, (x, y) => Blend(x, y, scope));
    }
}
