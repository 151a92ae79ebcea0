using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Binds <c>use</c>, which makes a local of each field of a variable.</summary>
internal static class UseBinder
{
    /// <summary>No program can write this name. It marks a scope in which a <c>use</c> has failed.</summary>
    private const string Failure = "$use";

    /// <summary>Whether a name may be missing because the <c>use</c> that would have supplied it failed.</summary>
    public static bool HasFailed(Scope scope) => scope.Find(Failure, out _) is not null;

    /// <summary>Binds the body of a function or a loop, whose variables have been declared as these locals.</summary>
    public static Operand BindBody(
        IReadOnlyList<VariableSyntax> variables, IReadOnlyList<LocalSymbol> locals, ExpressionSyntax body, Scope scope)
    {
        if (!variables.Any(variable => variable.IsUsed))
        {
            return ExpressionBinder.Bind(body, scope);
        }

        List<LetBinding> bindings = [];
        var value = ExpressionBinder.Bind(body, Supply(variables, locals, bindings, scope.Enter()));
        return ChoiceOperand.Create(scope, body.Span, [value], built => Trees.Let(bindings, built[0]));
    }

    /// <summary>
    /// Declares the fields of those variables that have <c>use</c>. A field gives way to a variable of the same list.
    /// </summary>
    public static Scope Supply(
        IReadOnlyList<VariableSyntax> variables,
        IReadOnlyList<LocalSymbol> locals,
        List<LetBinding> bindings,
        Scope scope)
    {
        HashSet<string>? taken = null;
        for (int i = 0; i < locals.Count; i++)
        {
            if (variables[i] is { IsUsed: true, Name: var name })
            {
                taken ??= [.. variables.Select(variable => variable.Name.Text)];
                scope = Supply(name, new BoundLocal(locals[i], name.Span), taken, bindings, scope);
            }
        }

        return scope;
    }

    /// <summary>
    /// Binds the <c>use v</c> of a <c>let</c>, where <c>v</c> is a local or a constant already, and gives what is left
    /// of the binding. <c>use v d = 1</c> parses as one binding, but is two if <c>v</c> is a value and no type.
    /// </summary>
    public static BindingSyntax? TakeBareUse(BindingSyntax binding, List<LetBinding> bindings, ref Scope scope)
    {
        var first = binding.Variables[0];
        var used = binding.OnlyUses ? (NameExpression)binding.Value
            : first is { IsUsed: true, Type: { } type } ? TypeResolver.AsValue(type, scope)
            : null;
        if (used is null)
        {
            return binding;
        }

        var value = Trees.Share(ExpressionBinder.Bind(used, scope).Natural(), bindings);
        scope = Supply(used.Name.Last, value, [used.Name.Last.Text], bindings, scope);
        return binding.OnlyUses
            ? null
            : binding with { Variables = binding.Variables.SetItem(0, new(first.Name.Span, null, first.Name)) };
    }

    private static Scope Supply(
        Identifier variable, BoundExpression value, HashSet<string> taken, List<LetBinding> bindings, Scope scope)
    {
        if (value.Type.NamedFields() is not { } fields || value.Type.IsHole())
        {
            // While a return type is being inferred, the type may be a guess.
            if (!value.Type.IsError && scope.Context.Findings.WaitsOn is null)
            {
                scope.Report.NothingToUse(variable.Span, variable.Text, value.Type);
            }

            return scope.Redeclare(new LocalSymbol(Failure, PrimitiveType.Error));
        }

        foreach (var (index, field) in fields.Index().Where(field => !taken.Contains(field.Item.Name)))
        {
            var member = new BoundMember(field.Type, value, index, variable.Span);
            var local = new LocalSymbol(field.Name, field.Type, variable.Span)
            {
                Definition = member,
                Supplier = new Supplier(variable.Text, variable.Span, Rival(variable, field.Name, scope)),
            };
            bindings.Add(new LetBinding(local, member));
            scope = scope.Redeclare(local);
        }

        return value.Type.IsPartial() ? scope.Redeclare(new LocalSymbol(Failure, PrimitiveType.Error)) : scope;
    }

    /// <summary>A variable that is bound again takes its fields with it, so it is no rival of its successor.</summary>
    private static Supplier? Rival(Identifier variable, string field, Scope scope)
    {
        var rival = scope.Find(field, out _)?.Supplier;
        while (rival?.Name == variable.Text && variable.Text != "_")
        {
            rival = rival.Rival;
        }

        return rival;
    }
}
