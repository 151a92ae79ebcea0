using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds and computes named constants, each when it is first needed.</summary>
internal sealed class ConstantBinder(Session session)
{
    private readonly List<ConstantDeclaration> underway = [];

    public BoundExpression Read(ConstantDeclaration constant, Scope scope, TextSpan span)
    {
        if (Bind(constant) is not { } symbol)
        {
            var cycle = underway[underway.IndexOf(constant)..].Append(constant).Select(link => link.Name);
            scope.Report.CircularConstant(span, constant.Name, [.. cycle]);
            return new BoundError(span);
        }

        return symbol.Value switch
        {
            BoundLiteral literal when literal.Type.IsInteger() => literal.StandingFor(constant.Value ?? literal, span),
            BoundLiteral literal => new BoundLiteral(literal.Type, literal.Bits, span),
            { Type.IsError: true } => new BoundError(span),
            _ => new BoundConstant(symbol, span),
        };
    }

    /// <summary>The constant's symbol, or null if binding it is what led here.</summary>
    public ConstantSymbol? Bind(ConstantDeclaration constant)
    {
        if (constant.Progress != Progress.NotStarted)
        {
            return constant.Symbol;
        }

        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(constant, Bind);
        }

        constant.Progress = Progress.Underway;
        underway.Add(constant);
        var scope = new Scope(new Context(session, constant.Place, TypeArguments.None) { Findings = new() });
        var value = session.Types.Apart(() => BindValue(constant, scope));
        if (scope.Context.Findings.WaitsOn is null)
        {
            constant.Value = value;
            session.Warn(value, scope, isConstant: true);
            session.Findings.Absorb(scope.Context.Findings);
            constant.Symbol = session.Types.Apart(() => Compute(constant, value));
        }
        else
        {
            session.Diagnostics.CircularConstant(constant.Span, constant.Name, []);
        }

        underway.RemoveAt(underway.Count - 1);
        constant.Progress = Progress.Done;
        return constant.Symbol ??= new ConstantSymbol(constant.Name, new BoundError(constant.Span), constant.Span);
    }

    private static BoundExpression BindValue(ConstantDeclaration constant, Scope scope)
    {
        var syntax = constant.Syntax!;
        var written = ExpressionBinder.Bind(syntax.Value, scope);
        var value = syntax.Type is null ? written.Natural() : written.To(TypeResolver.Resolve(syntax.Type, scope));
        return constant.Override is null ? value : ExpressionBinder.Bind(constant.Override, scope).To(value.Type);
    }

    private ConstantSymbol? Compute(ConstantDeclaration constant, BoundExpression value)
    {
        var symbol = new ConstantSymbol(constant.Name, value, constant.Span);
        switch (session.Values.Examine(value))
        {
            case Knowability.Broken:
                return null;
            case Knowability.Circular:
                session.Diagnostics.CircularConstant(constant.Span, constant.Name, []);
                return null;
            case Knowability.RunTime:
                return symbol;
        }

        return session.Values.Compute(symbol);
    }
}
