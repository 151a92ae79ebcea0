using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>
/// Binds operators. On numbers an operator means what it always does. On anything else a program's overload comes
/// first, and then the built-in meaning: elementwise arithmetic, or structural equality.
/// </summary>
internal static class OperatorBinder
{
    public static Operand Bind(UnaryExpression syntax, Scope scope)
    {
        // The least int is in range only with its sign, even if a space stands between.
        if (syntax.Operator == UnaryOperator.Negate
            && syntax.Operand is IntegerLiteral { Suffix: null, IsBitPattern: false } literal
            && literal.Value > int.MaxValue)
        {
            return IntegerOperand.Bind(literal with { Span = syntax.Span, Value = -literal.Value }, scope);
        }

        var operand = ExpressionBinder.Bind(syntax.Operand, scope);
        if (syntax.Operator is UnaryOperator.Plus or UnaryOperator.Convert)
        {
            return syntax.Operator == UnaryOperator.Plus
                ? Unchanged(syntax, operand)
                : ConversionOperand.Create(operand, syntax.Span);
        }

        return syntax.Operator == UnaryOperator.Not
            ? scope.Typed(
                new BoundIntrinsic(Intrinsic.Not, PrimitiveType.Bool, [operand.To(PrimitiveType.Bool)], syntax.Span))
            : Apply(new Operation(OperatorRule.Of(syntax.Operator), scope, syntax.Span, syntax.Span), [operand]);
    }

    public static Operand Bind(BinaryExpression syntax, Scope scope)
    {
        if (syntax.Left is not BinaryExpression)
        {
            return Bind(syntax, ExpressionBinder.Bind(syntax.Left, scope), scope);
        }

        // A long chain leans left, and is walked without recursion.
        var chain = new Stack<BinaryExpression>();
        for (var link = syntax; link is not null; link = link.Left as BinaryExpression)
        {
            chain.Push(link);
        }

        var result = ExpressionBinder.Bind(chain.Peek().Left, scope);
        while (chain.TryPop(out var link))
        {
            result = Bind(link, result, scope);
        }

        return result;
    }

    public static Operand Apply(Operation operation, Operand[] operands)
    {
        var scope = operation.Scope;
        if (operands[0].IsError || operands[^1].IsError)
        {
            return scope.Error(operation.Span);
        }

        bool areNumbers = Array.TrueForAll(operands, operand => operand.Type is null || operand.Type.IsNumber());
        var result = areNumbers
            ? BuiltIn(operation, operands) ?? Overloaded(operation, operands)
            : Overloaded(operation, operands) ?? BuiltIn(operation, operands);
        return result ?? Refuse(operation, operands);
    }

    /// <summary>
    /// Reports that an operator has no meaning for its operands, unless giving them types mends that.
    /// </summary>
    public static Operand Refuse(Operation operation, Operand[] operands)
    {
        var (rule, scope, span, _) = operation;
        var (left, right) = (operands[0], operands[^1]);
        var (literal, other) = left is IntegerOperand { Type: null } || right is not IntegerOperand
            ? (left, right)
            : (right, left);
        if (literal is IntegerOperand && other.Type.Scalar() is { } number && number.IsNumber()
            && literal.Cost(number) is null)
        {
            literal.To(number);
        }
        else if (left.Type is null || right.Type is null)
        {
            return Apply(operation, [.. operands.Select(operand => operand.Settled())]);
        }
        else if (rule.Overload is null || !scope.Place.IsBroken(rule.Overload))
        {
            Demands.Note(left, right.Type);
            Demands.Note(right, left.Type);
            var call = new CallSite(scope, rule.Overload ?? "", span, span, operands);
            bool isOwn = Array.Exists(operands, operand => operand.Type is NamedType);
            var import = isOwn ? MissingImports.For(call) : null;
            scope.Report.NoSuchOperator(
                operation.SymbolSpan,
                rule.Symbol,
                operands.Select(operand => operand.Description),
                import ?? new Hint(null, Advice.ForOperator(rule, left.Type, right.Type)
                    ?? (isOwn && rule.Overload is not null ? $"define {call} to give it a meaning" : null)),
                isOwn && import is null ? CandidateList.Everything(call).Describe() : []);
            DoubleOrigins.Explain(operands, floats => BuiltIn(operation, floats) is { IsError: false }
                || (rule.Overload is not null && OverloadResolver.Applies(call with { Arguments = floats })));
        }

        return scope.Error(span);
    }

    /// <summary><c>+x</c> is <c>x</c>, for a number or for a vector or an array of numbers.</summary>
    private static Operand Unchanged(UnaryExpression syntax, Operand operand)
    {
        var type = operand.Type;
        bool isNumeric = type is null ? operand is not FunctionOperand : type.Scalar().IsNumber();
        if (operand.IsError || isNumeric)
        {
            return operand;
        }

        operand.Scope.Report.NoSuchOperator(
            syntax.Span.First(1), syntax.Operator.Symbol(), [operand.Description], default, []);
        return operand.Scope.Error(syntax.Span);
    }

    private static Operand Bind(BinaryExpression syntax, Operand left, Scope scope)
    {
        if (syntax.Operator is not (BinaryOperator.And or BinaryOperator.Or))
        {
            var operation = new Operation(OperatorRule.Of(syntax.Operator), scope, syntax.Span, syntax.OperatorSpan);
            var right = ExpressionBinder.Bind(syntax.Right, scope);
            return syntax.Span.Source is { IsFormula: true }
                ? FormulaArithmetic.Apply(operation, syntax.Operator, left, right)
                : Apply(operation, [left, right]);
        }

        bool isAnd = syntax.Operator == BinaryOperator.And;
        var first = left.To(PrimitiveType.Bool);
        var second = ExpressionBinder.BindCondition(syntax.Right, scope.Assuming(first, isAnd));
        var decided = BoundLiteral.Of(!isAnd, syntax.OperatorSpan);
        return scope.Typed(
            isAnd
                ? new BoundIf(first, second, decided, syntax.Span)
                : new BoundIf(first, decided, second, syntax.Span));
    }

    private static Operand? Overloaded(Operation operation, Operand[] operands)
    {
        if (operation.Rule.Overload is not { } name)
        {
            return null;
        }

        var call = new CallSite(operation.Scope, name, operation.SymbolSpan, operation.Span, operands);
        var candidates = CandidateList.For(call);
        if (candidates.Count > 0 && Array.TrueForAll(operands, operand => operand.Type.Scalar().IsNumber()))
        {
            // Vectors have operators already. A generic overload is not meant to replace them, nor one to call itself.
            var current = operation.Scope.Context.Function?.Symbol;
            candidates.RemoveAll(overload => overload is FunctionDeclaration function
                && (function.IsGeneric ? BuiltInApplies(operation, operands) : function.Symbol == current));
        }

        return candidates.Count == 0 ? null : OverloadResolver.TryResolve(call, candidates);
    }

    private static bool BuiltInApplies(Operation operation, Operand[] operands) =>
        operation.Scope.Try(() => BuiltIn(operation, operands)).Result is { IsError: false };

    private static Operand? BuiltIn(Operation operation, Operand[] operands)
    {
        Demands.NoteNeighbours(operands[0], operands[^1]);
        return operation.Rule.IsComparison
            ? Compare(operation, operands)
            : ArithmeticOperand.Create(operation, operands) ?? Broadcast(operation, operands);
    }

    private static Operand? Compare(Operation operation, Operand[] operands)
    {
        var (rule, scope, span, symbolSpan) = operation;
        if (CommonType.Of(operands) is not { } type || !rule.Accepts(type))
        {
            return null;
        }

        if (rule.Intrinsic == Intrinsic.NotEqual && type is NamedType
            && new CallSite(scope, "op_eq", span, span, operands) is var equal
            && OverloadResolver.Applies(equal, CandidateList.For(equal)))
        {
            scope.Report.InequalityIgnoresOverload(symbolSpan, type);
        }

        var (left, right) = (operands[0].To(type), operands[1].To(type));
        if (type == PrimitiveType.Double && rule.Intrinsic is Intrinsic.Equal or Intrinsic.NotEqual)
        {
            DoubleOrigins.CheckEquality(left, right, symbolSpan, scope);
            DoubleOrigins.CheckEquality(right, left, symbolSpan, scope);
        }

        return scope.Typed(
            HostText.Compare(rule.Intrinsic, left, right, span)
            ?? new BoundIntrinsic(rule.Intrinsic, PrimitiveType.Bool, [left, right], span));
    }

    /// <summary>
    /// Applies an operator to each element of an array, whatever that takes: widening, an overload or more of this.
    /// </summary>
    private static Operand? Broadcast(Operation operation, Operand[] operands)
    {
        var (_, scope, span, _) = operation;
        SequenceType[] shapes =
            [.. operands.Select(operand => operand.Type).OfType<SequenceType>().Where(type => type is not VectorType)];
        if (shapes is not ([_] or [ArrayType, ArrayType]) || !shapes[0].IsShapedLike(shapes[^1]))
        {
            return null;
        }

        List<LetBinding> bindings = [];
        List<Generator> generators = [];
        var body = Apply(operation, [.. operands.Select(Element)]).Natural();
        return body.Type.IsError
            ? scope.Error(span)
            : scope.Typed(Trees.Let(bindings, new BoundMap(shapes[0].Of(body.Type), generators, body, span)));

        Operand Element(Operand operand)
        {
            if (operand.Type is not (ArrayType or VArrayType))
            {
                return operand.IsFlexible ? operand : scope.Typed(Trees.Share(operand.Natural(), bindings));
            }

            generators.Add(new Generator(new LocalSymbol("", operand.Type.Scalar()!), operand.Natural()));
            return scope.Typed(new BoundLocal(generators[^1].Item, operand.Span));
        }
    }
}
