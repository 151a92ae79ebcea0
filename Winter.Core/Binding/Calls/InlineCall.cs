using Winter.Ir;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// A call of the function that was given to <c>map</c>, <c>fold</c> or <c>iterate</c>, to stand in a loop's body. A
/// lambda or a named function leaves no function value behind.
/// </summary>
/// <param name="Call">The call, with the result type that was asked for.</param>
/// <param name="OwnResult">The type that the function gives when left to itself.</param>
internal readonly record struct InlineCall(BoundExpression Call, TypeSymbol? OwnResult)
{
    /// <summary>Whatever must be evaluated once, before the loop, is added to <paramref name="setup"/>.</summary>
    public static InlineCall Of(
        Operand function, IReadOnlyList<LocalSymbol> arguments, TypeSymbol? result, List<LetBinding> setup)
    {
        var (scope, span) = (function.Scope, function.Span);
        TypeSymbol[] types =
            [.. arguments.Select((argument, i) => function.ParameterType(i, arguments.Count) ?? argument.Type)];
        var specialized = Array.Exists(types, type => type.IsError) ? scope.Error(span) : function.Specialize(types);
        var wanted = result is null ? null : new FunctionType(types, result);
        var value = wanted is not null
            && ((specialized.Type is null && !wanted.HasHoles) || specialized.Cost(wanted) is not null)
            ? specialized.To(wanted)
            : specialized.Natural();
        if (CallBinder.Accepts(value, arguments.Count, scope) is not { } type)
        {
            return new InlineCall(new BoundError(span), null);
        }

        for (; value is BoundLet let; value = let.Body)
        {
            setup.AddRange(let.Bindings);
        }

        BoundExpression[] values =
            [.. arguments.Select((local, i) => scope.Typed(new BoundLocal(local, span)).To(type.Parameters[i]))];
        var call = value switch
        {
            BoundLambda { Inlining: Inlining.Default } lambda =>
                new BoundLet(
                    [.. lambda.Parameters.Zip(values, (p, v) => new LetBinding(p, v))], lambda.Body, lambda.Body.Span),
            BoundFunctionValue => Direct(value, values, span),
            _ => Direct(Trees.Share(value, setup), values, span),
        };
        return new InlineCall(result is null ? call : scope.Typed(call).To(result), type.Result);
    }

    /// <summary>A call of a function value, which is a plain call if the value is a named function.</summary>
    public static BoundExpression Direct(BoundExpression function, BoundExpression[] arguments, TextSpan span) =>
        function is BoundFunctionValue named
            ? new BoundCall(named.Function, arguments, span)
            : new BoundInvoke(function, arguments, span);
}
