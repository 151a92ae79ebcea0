using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Binds <c>loop ... while</c> and <c>loop ... for</c>.</summary>
internal static class LoopBinder
{
    public static Operand Bind(LoopExpression syntax, Scope scope)
    {
        Operand[] starts = [.. syntax.State.Select(variable => Start(variable, scope))];
        var initial = starts is [var only] ? only : TupleOperand.Create(scope, syntax.Span, starts);
        syntax = syntax is ForLoop written ? ReverseKeyword.Recognize(written, scope) : syntax;
        var source = syntax is ForLoop loop ? Source(loop, scope) : null;
        return initial.IsError || source is { Type.IsError: true }
            ? scope.Error(syntax.Span)
            : LoopOperand.Create(
                initial, syntax.Span, syntax, type => Bind(syntax, starts, initial.To(type), source, scope));
    }

    private static Operand Start(LoopVariable variable, Scope scope)
    {
        var value = ExpressionBinder.Bind(variable.Initial, scope);
        return variable.Variable.Type is { } type ? scope.Typed(value.To(TypeResolver.Resolve(type, scope))) : value;
    }

    private static BoundExpression Source(ForLoop syntax, Scope scope)
    {
        var operand = ExpressionBinder.Bind(syntax.Sequence, scope);
        var item = syntax.Item.Type is null ? null : TypeResolver.Resolve(syntax.Item.Type, scope);
        var source = HigherOrderBuiltIns.WithItems(operand, item);
        if (source.Type.Item() is null && !source.Type.IsError)
        {
            string? advice = source.Type.IsInteger() ? "to count up to it, write `0..n`" : null;
            scope.Report.TypeMismatch(source.Span, "a range or a collection", source.Type, advice);
            return new BoundError(source.Span);
        }

        return source;
    }

    private static Attempt Bind(
        LoopExpression syntax, Operand[] starts, BoundExpression initial, BoundExpression? source, Scope scope)
    {
        if (initial.Type.IsError)
        {
            return new Attempt(initial, null);
        }

        var state = new LocalSymbol("", initial.Type);
        var generator = source is null
            ? null
            : new Generator(new LocalSymbol("", source.Type.Item()!), source, syntax is ForLoop { IsReversed: true });
        BoundExpression? condition = null;
        if (((syntax as WhileLoop)?.Condition ?? (syntax as ForLoop)?.Condition) is { } test)
        {
            var (names, seeing) = Names(syntax, state, generator, scope);
            condition = Trees.Let(names, ExpressionBinder.BindCondition(test, seeing));
            scope = scope.Assuming(condition, true);
        }

        // A repeated name has been reported with the condition, and the same report here is dropped as a duplicate.
        var (bindings, inner) = Names(syntax, state, generator, scope);
        var next = ExpressionBinder.Bind(syntax.Body, inner);
        var wanted = Wanted(starts, [.. bindings.Select(binding => binding.Local)], next, state.Type);
        var result = new BoundLoop(
            state, initial, generator, condition, Trees.Let(bindings, next.To(state.Type)), syntax.Span);
        return new Attempt(result, wanted);
    }

    /// <summary>
    /// Gives the loop's variables their names. The condition and the body each get locals of their own.
    /// </summary>
    private static (List<LetBinding> Bindings, Scope Scope) Names(
        LoopExpression syntax, LocalSymbol state, Generator? generator, Scope scope)
    {
        List<LetBinding> bindings = [];
        List<VariableSyntax> variables = [];
        foreach (var (index, variable) in syntax.State.Index())
        {
            BoundExpression whole = new BoundLocal(state, variable.Span);
            var value = syntax.State.Length == 1
                ? whole
                : new BoundMember(state.Type.Components[index], whole, index, variable.Span);
            Add(variable.Variable, value);
        }

        if (syntax is ForLoop { Item: var item })
        {
            var element = scope.Typed(new BoundLocal(generator!.Item, item.Span));
            Add(item, item.Type is null ? element.Natural() : element.To(TypeResolver.Resolve(item.Type, scope)));
        }

        LocalSymbol[] locals = [.. bindings.Select(binding => binding.Local)];
        return (bindings, UseBinder.Supply(variables, locals, bindings, scope.Enter().Declare(locals)));

        void Add(VariableSyntax variable, BoundExpression value)
        {
            variables.Add(variable);
            var (_, type, name) = variable;
            var local = new LocalSymbol(name.Text, value.Type, name.Span) { HasWrittenType = type is not null };
            bindings.Add(new LetBinding(local, value));
        }
    }

    /// <summary>
    /// For each variable: the type of its next value if that does not fit, or else that of its neighbours.
    /// </summary>
    private static TypeSymbol Wanted(Operand[] starts, LocalSymbol[] variables, Operand next, TypeSymbol state)
    {
        var own = next.Cost(state) is not null ? null : state.HasHoles ? Holes.OwnType(next) : next.Type;
        var given = own is not null && starts.Length == 1 ? [own] : own?.Components;
        var wanted = new TypeSymbol[starts.Length];
        for (int i = 0; i < wanted.Length; i++)
        {
            var current = variables[i].Type;
            if (next.Scope.Context.Floats is not null && given?.ElementAtOrDefault(i) is { } type && type != current)
            {
                // The start may be the state of an outer loop, which can still change.
                Demands.Note(starts[i], type);
            }

            TypeSymbol?[] offers =
                [next.Scope.Context.Demands?.For(variables[i]), given?.ElementAtOrDefault(i)];
            wanted[i] = Array.Find(offers, offer => offer != current && LoopOperand.CanStartAs(starts[i], offer))
                ?? current;
        }

        return wanted is [var only] ? only : new TupleType(wanted);
    }
}
