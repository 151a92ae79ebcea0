using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Turns an expression into an operand. The larger constructs have binders of their own.</summary>
internal static class ExpressionBinder
{
    public static Operand Bind(ExpressionSyntax expression, Scope scope)
    {
        CompileBudget.Poll(expression.Span);
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack((expression, scope), static state => Bind(state.expression, state.scope));
        }

        var operand = expression switch
        {
            IntegerLiteral syntax => IntegerOperand.Bind(syntax, scope),
            FloatLiteral syntax => FloatOperand.Bind(syntax, scope),
            NameExpression syntax => NameBinder.Bind(syntax, scope),
            BinaryExpression syntax => OperatorBinder.Bind(syntax, scope),
            CallExpression syntax => CallBinder.Bind(syntax, scope),
            MemberExpression syntax => CallBinder.Bind(syntax, scope),
            IndexExpression syntax => CallBinder.Bind(syntax, scope),
            ParenthesizedExpression syntax => Bind(syntax.Inner, scope),
            UnaryExpression syntax => OperatorBinder.Bind(syntax, scope),
            IfExpression syntax => BindIf(syntax, scope),
            LetExpression syntax => LetBinder.Bind(syntax, scope),
            LambdaExpression syntax => BindLambda(syntax, scope),
            BoolLiteral syntax => scope.Typed(BoundLiteral.Of(syntax.Value, syntax.Span)),
            CharLiteral syntax => scope.Typed(new BoundLiteral(PrimitiveType.Char, syntax.CodePoint, syntax.Span)),
            StringLiteral syntax => scope.Typed(new BoundString(syntax.CodePoints, syntax.Span)),
            InterpolatedString syntax => InterpolationBinder.Bind(syntax, scope),
            CollectionExpression syntax => BindCollection(syntax, scope),
            RepeatExpression syntax => BindRepeat(syntax, scope),
            RangeExpression syntax =>
                RangeOperand.Create(scope, syntax.Span, BindAll([syntax.Start, syntax.End], scope)),
            WithExpression syntax => WithBinder.Bind(syntax, scope),
            MatchExpression syntax => MatchBinder.Bind(syntax, scope),
            LoopExpression syntax => LoopBinder.Bind(syntax, scope),
            ErrorExpression { Guess: { } guess } => BindGuess(guess, scope),
            _ => scope.Error(expression.Span),
        };
        scope.Session.Log?.Note(expression, scope, operand);
        return operand;
    }

    public static Operand[] BindAll(IReadOnlyList<ExpressionSyntax> expressions, Scope scope)
    {
        var operands = new Operand[expressions.Count];
        for (int i = 0; i < operands.Length; i++)
        {
            operands[i] = Bind(expressions[i], scope);
        }

        return operands;
    }

    public static BoundExpression BindCondition(ExpressionSyntax syntax, Scope scope) =>
        Bind(syntax, scope).To(PrimitiveType.Bool);

    public static Int128? BindKnownInteger(ExpressionSyntax syntax, Scope scope, string role) =>
        syntax is IntegerLiteral literal ? literal.Value : KnownInteger(Bind(syntax, scope).Natural(), scope, role);

    /// <summary>The value of an integer that has to be known at compile time, or null after an error.</summary>
    public static Int128? KnownInteger(BoundExpression value, Scope scope, string role)
    {
        if (value.Type.IsInteger() || value.Type.IsError)
        {
            return KnownValue(value, scope, role)?.Integer;
        }

        scope.Report.TypeMismatch(value.Span, "an integer", value.Type, null);
        return null;
    }

    /// <summary>The value of a scalar that has to be known at compile time, or null after an error.</summary>
    public static BoundLiteral? KnownValue(BoundExpression value, Scope scope, string role)
    {
        if (!value.Type.IsError && scope.Session.Values.Of(value) is { } known)
        {
            scope.Session.Warn(value, scope);
            return known;
        }

        if (scope.Session.Values.Examine(value) != Knowability.Broken
            && !scope.Session.Values.TryBlameBudget(value, scope))
        {
            scope.Report.NotKnownAtCompileTime(value.Span, role);
        }

        return null;
    }

    /// <summary>
    /// A chain of <c>else if</c> is one choice among all of its branches, so its length costs no stack.
    /// </summary>
    private static Operand BindIf(IfExpression syntax, Scope scope)
    {
        List<(BoundExpression Condition, TextSpan Span)> tests = [];
        List<Operand> branches = [];
        var inner = scope;
        ExpressionSyntax rest = syntax;
        for (; rest is IfExpression link; rest = link.Else)
        {
            var condition = BindCondition(link.Condition, inner);
            tests.Add((condition, link.Span));
            branches.Add(Bind(link.Then, inner.Assuming(condition, true)));
            inner = inner.Assuming(condition, false);
        }

        return ChoiceOperand.Create(scope, syntax.Span, [.. branches, Bind(rest, inner)], values =>
        {
            var result = values[^1];
            for (int i = tests.Count - 1; i >= 0; i--)
            {
                result = new BoundIf(tests[i].Condition, values[i], result, tests[i].Span);
            }

            return result;
        });
    }

    /// <summary>What the parser made of broken text is bound for an editor's sake, and nothing is said of it.</summary>
    private static Operand BindGuess(ExpressionSyntax guess, Scope scope)
    {
        scope.Try(() => Bind(guess, scope).Natural());
        scope.Context.Function?.HasSyntaxError = true;
        return scope.Error(guess.Span);
    }

    private static Operand BindLambda(LambdaExpression syntax, Scope scope)
    {
        var declared = TypeQueries.OfParameters(syntax, scope);
        if (Array.TrueForAll(declared, type => type is not null))
        {
            return LambdaOperand.Bind(syntax, declared!, scope);
        }

        return Array.Exists(declared, type => type is { IsError: true })
            ? scope.Error(syntax.Span)
            : new OpenLambdaOperand(scope, syntax, declared);
    }

    private static Operand BindCollection(CollectionExpression syntax, Scope scope)
    {
        var elements = BindAll(syntax.Elements, scope);
        return syntax.Kind == CollectionKind.Tuple
            ? TupleOperand.Create(scope, syntax.Span, elements)
            : SequenceOperand.Create(scope, syntax.Span, syntax.Kind, elements, elements.Length);
    }

    private static Operand BindRepeat(RepeatExpression syntax, Scope scope)
    {
        Operand[] element = [Bind(syntax.Element, scope)];
        return syntax.Kind == CollectionKind.VArray
            ? SequenceOperand.Create(
                scope, syntax.Span, syntax.Kind, element, 1, new BoundLiteral(PrimitiveType.Int32, syntax.Count))
            : SequenceOperand.Create(scope, syntax.Span, syntax.Kind, element, syntax.Count);
    }
}
