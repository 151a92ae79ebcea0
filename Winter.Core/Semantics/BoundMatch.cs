using Winter.Text;

namespace Winter.Semantics;

/// <summary>The value of the first arm whose pattern fits. One always does, so the last needs no test.</summary>
internal sealed class BoundMatch(BoundExpression subject, IReadOnlyList<BoundArm> arms, TextSpan span)
    : BoundExpression(arms[0].Value.Type, span)
{
    public BoundExpression Subject { get; } = subject;

    public IReadOnlyList<BoundArm> Arms { get; } = arms;

    /// <summary>Whether a wide member of an enum may fit no arm after all, which is then a fault.</summary>
    public bool OmitsWideMembers { get; init; }

    public override IReadOnlyList<BoundExpression> Children => [Subject, .. Arms.Select(arm => arm.Value)];
}

internal sealed record BoundArm(BoundPattern Pattern, BoundExpression Value);

internal abstract class BoundPattern;

/// <summary>Fits any value, and names it if there is a local.</summary>
internal sealed class BoundAnyPattern(LocalSymbol? local) : BoundPattern
{
    public LocalSymbol? Local { get; } = local;
}

/// <summary>Fits a value that is equal to a <see cref="BoundLiteral"/> or a <see cref="BoundString"/>.</summary>
internal sealed class BoundLiteralPattern(BoundExpression value) : BoundPattern
{
    public BoundExpression Value { get; } = value;
}

/// <summary>Fits a tuple, a struct, or one case of a data type, if each of its members fits.</summary>
internal sealed class BoundMembersPattern(int dataCase, IReadOnlyList<BoundPattern> members) : BoundPattern
{
    /// <summary>For a data type, the index of the case; otherwise zero.</summary>
    public int Case { get; } = dataCase;

    public IReadOnlyList<BoundPattern> Members { get; } = members;
}
