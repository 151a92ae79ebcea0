using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds and computes named constants, each when it is first needed.</summary>
internal sealed class ConstantBinder(Session session)
{
    private readonly List<ConstantDeclaration> underway = [];

    /// <summary>For each constant of doubles that float code has read, its value in floats, if any.</summary>
    private readonly Dictionary<ConstantSymbol, ConstantSymbol?> rounded = [];

    public Operand Read(ConstantDeclaration constant, Scope scope, TextSpan span)
    {
        if (Bind(constant) is not { } symbol)
        {
            var cycle = underway[underway.IndexOf(constant)..].Append(constant).Select(link => link.Name);
            scope.Report.CircularConstant(span, constant.Name, [.. cycle]);
            return scope.Error(span);
        }

        var value = ValueOf(symbol);
        return scope.Context.Floats is not null && symbol.Type.IsSpelledWith(PrimitiveType.Double)
            && Rounded(constant, symbol) is { } floats && scope.IsFloat(span, DoubleSource.Constant)
            ? new RebindableOperand(scope, scope.Typed(ValueOf(floats)), type => type == value.Type ? value : null)
            {
                IsFlexible = true,
            }
            : scope.Typed(value);

        BoundExpression ValueOf(ConstantSymbol read) => read.Value switch
        {
            BoundLiteral literal when literal.Type.IsInteger() => literal.StandingFor(constant.Value ?? literal, span),
            BoundLiteral literal => new BoundLiteral(literal.Type, literal.Bits, span) { Constant = read.Name },
            { Type.IsError: true } => new BoundError(span),
            _ => new BoundConstant(read, span),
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
        var (value, scope) = session.Types.Apart(() => FloatCode.Bind(
            ContextOf(constant), constant.Syntax!.Type is not null, inner => BindValue(constant, inner)));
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

    private Context ContextOf(ConstantDeclaration constant) =>
        new(session, constant.Place, TypeArguments.None) { Findings = new() };

    /// <summary>
    /// A constant with its doubles rounded to floats, if it is a <c>real</c> or owes them to its literals.
    /// </summary>
    private ConstantSymbol? Rounded(ConstantDeclaration constant, ConstantSymbol symbol)
    {
        if (rounded.TryAdd(symbol, null) && constant.Syntax is { } syntax
            && syntax.Type is null or NamedTypeSyntax { Name: { IsQualified: false, Last.Text: "real" } })
        {
            var scope = new Scope(ContextOf(constant).With(FloatChoice.Everything()));
            var type = session.Types.Narrowed(symbol.Type, scope);
            bool isInRange = symbol.Value is not BoundLiteral { Floating: var number }
                || number == 0 || !double.IsFinite(number) || float.IsNormal((float)number);
            if (isInRange && type != symbol.Type && (syntax.Type is not null
                || session.Types.Apart(() => ExpressionBinder.Bind(syntax.Value, scope).Settled()).Type == type))
            {
                var whole = symbol.Value as BoundLiteral ?? (BoundExpression)new BoundConstant(symbol, symbol.Span);
                var value = session.Conversions.Convert(whole, type);
                rounded[symbol] = session.Types.Apart(() => Compute(constant, value));
            }
        }

        return rounded[symbol];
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
