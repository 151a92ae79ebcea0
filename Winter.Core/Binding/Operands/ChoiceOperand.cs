using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>An <c>if</c>, a <c>match</c> or a <c>let</c>: its value is that of one of its children.</summary>
internal sealed class ChoiceOperand : CompositeOperand
{
    private readonly Func<BoundExpression[], BoundExpression> assemble;

    private ChoiceOperand(
        Scope scope,
        TypeSymbol? type,
        TextSpan span,
        Operand[] branches,
        Func<BoundExpression[], BoundExpression> assemble)
        : base(scope, type, span, branches)
    {
        this.assemble = assemble;
        IsFlexible = AreFlexible(branches, type);
    }

    public override TypeSymbol? Fallback => Type ?? Children[0].Fallback;

    public override string Description => Type?.ToString() ?? Children[0].Description;

    public static Operand Create(
        Scope scope, TextSpan span, Operand[] branches, Func<BoundExpression[], BoundExpression> assemble)
    {
        if (scope.Context.Findings.WaitsOn is not null && branches.Length > 1)
        {
            return Guess(scope, span, branches);
        }

        return AnyError(branches)
            ? scope.Error(span)
            : new ChoiceOperand(scope, CommonType.Of(branches), span, branches, assemble);
    }

    public override TypeSymbol? ParameterType(int index, int arity) =>
        Children.Select(child => child.ParameterType(index, arity)).FirstOrDefault(type => type is not null);

    public override Operand Specialize(IReadOnlyList<TypeSymbol> parameters) =>
        Type is FunctionType ? this : With([.. Children.Select(child => child.Specialize(parameters))]);

    protected override TypeSymbol? ChildType(TypeSymbol target, int index) => target;

    protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children) => assemble(children);

    protected override Operand With(Operand[] children) => Create(Scope, Span, children, assemble);

    protected override Operand Settle()
    {
        var branches = Children is [var only] ? [only.Settled()] : CommonType.Reconcile(Children, "branches");
        return branches is null ? Scope.Error(Span) : With(branches).Settled();
    }

    /// <summary>
    /// While the type of a result or of a loop's state is being inferred, only types matter, and the branches that have
    /// one decide.
    /// </summary>
    public static Operand Guess(Scope scope, TextSpan span, Operand[] branches)
    {
        var typed = Array.FindAll(Array.ConvertAll(branches, WithHoles), IsInformative);
        if (typed.Length == 0)
        {
            return Array.Find(branches, branch => branch is { Type: null } and not UnknownOperand)
                ?? new UnknownOperand(scope, span);
        }

        var type = CommonType.Of(typed)
            ?? typed.MinBy(branch => (branch.Type.IsNumber(), branch.Type == PrimitiveType.Int32))!.Type!;
        return Array.TrueForAll(typed, branch => branch.IsFlexible)
            && Array.Find(typed, branch => branch.Type == type) is { } literal
            ? literal
            : scope.Typed(new UnknownOperand(scope, span).To(type));

        static bool IsInformative(Operand branch) => branch.Type is { IsError: false } && !branch.Type.IsHole();

        Operand WithHoles(Operand branch) =>
            branch.Type is null && scope.Try(branch.Settled).Result is { Type.HasHoles: true } own ? own : branch;
    }
}
