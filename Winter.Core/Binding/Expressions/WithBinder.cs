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

        var original = new LocalSymbol("", target.Type) { Definition = target };
        BoundExpression[] members =
            [.. fields.Select((field, i) => new BoundMember(field.Type, new BoundLocal(original), i, syntax.Span))];
        List<string> names = [.. fields.Select(field => field.Name)];
        List<LetBinding> bindings = [new(original, target)];
        List<Identifier> replaced = [];
        foreach (var ((span, name), value) in syntax.Updates.Select(update => update.Field).Zip(values))
        {
            int[]? indices = names.IndexOf(name) is >= 0 and var index ? [index] : Swizzled(target.Type, name);
            if (indices is null && target.Type.IsPartial())
            {
                continue;
            }

            if (indices is null)
            {
                var hint = Advice.ForMissingField(target.Type, name) is { } advice
                    ? new Hint(null, advice)
                    : new Hint(scope.Session.Suggest(name, names));
                scope.Report.NoSuchMember(span, target.Type, "field", name, hint);
                continue;
            }

            replaced.AddRange(indices.Select(one => new Identifier(span, names[one])));
            Replace(members, indices, value, bindings);
        }

        MemberBinder.RequireDistinct(replaced, "a new value for", scope);
        return scope.Typed(new BoundLet(bindings, new BoundConstruct(target.Type, members, syntax.Span), syntax.Span));
    }

    private static int[]? Swizzled(TypeSymbol type, string name) =>
        type is VectorType vector && VectorBuiltIns.Picked(name) is { } indices && indices.Max() < vector.Length
            ? indices
            : null;

    /// <summary>A swizzle of several elements takes a vector, which is computed once.</summary>
    private static void Replace(BoundExpression[] members, int[] indices, Operand value, List<LetBinding> bindings)
    {
        var type = members[indices[0]].Type;
        if (indices is [var only])
        {
            members[only] = value.To(type);
            return;
        }

        var vector = Trees.Share(value.To(new VectorType(type, indices.Length)), bindings);
        for (int i = 0; i < indices.Length && !vector.Type.IsError; i++)
        {
            members[indices[i]] = Trees.Member(vector, i);
        }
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
