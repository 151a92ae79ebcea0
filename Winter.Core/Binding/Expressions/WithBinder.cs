using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Binds <c>target with { field = value }</c>.</summary>
internal static class WithBinder
{
    public static Operand Bind(WithExpression syntax, Scope scope)
    {
        var target = ExpressionBinder.Bind(syntax.Target, scope).Natural();
        var values = ExpressionBinder.BindAll([.. syntax.Updates.Select(update => update.Value)], scope);
        target = target.Type.HasHoles ? Filled(scope.Typed(target), syntax, values) : target;
        if (target.Type.NamedFields() is not { } fields)
        {
            if (!target.Type.IsError)
            {
                scope.Report.TypeMismatch(target.Span, "a struct or a vector", target.Type, null);
            }

            return scope.Error(syntax.Span);
        }

        MemberBinder.RequireDistinct(syntax.Updates.Select(update => update.Field), "a new value for", scope);
        var original = new LocalSymbol("", target.Type) { Definition = target };
        BoundExpression[] members =
            [.. fields.Select((field, i) => new BoundMember(field.Type, new BoundLocal(original), i, syntax.Span))];
        List<string> names = [.. fields.Select(field => field.Name)];
        foreach (var (update, value) in syntax.Updates.Zip(values))
        {
            string name = update.Field.Text;
            if (names.IndexOf(name) is >= 0 and var index)
            {
                members[index] = value.To(fields[index].Type);
            }
            else
            {
                scope.Report.NoSuchMember(
                    update.Field.Span, target.Type, "field", name, new Hint(scope.Session.Suggest(name, names)));
            }
        }

        return scope.Typed(
            new BoundLet([new(original, target)], new BoundConstruct(target.Type, members, syntax.Span), syntax.Span));
    }

    /// <summary>The new values may be the first to say what a struct's type arguments are.</summary>
    private static BoundExpression Filled(Operand target, WithExpression syntax, Operand[] values)
    {
        if (target.Type is not StructType { Origin: TypeDeclaration { Type: StructType declared } })
        {
            return target.Natural();
        }

        var patterns = syntax.Updates.Select(
            update => declared.Fields.FirstOrDefault(field => field.Name == update.Field.Text)?.Type
                ?? PrimitiveType.Error);
        var call = new CallSite(target.Scope, declared.Name, target.Span, target.Span, [target, .. values]);
        var inference = new TypeInference(declared.Components.Count, [declared, .. patterns], call);
        inference.FromTypedArguments();
        target.Scope.Try(inference.FromWaitingArguments);
        return target.To(Holes.Fill(target.Type, inference.Closed(declared), target.Scope));
    }
}
