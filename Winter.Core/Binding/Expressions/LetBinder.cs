using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

internal static class LetBinder
{
    public static Operand Bind(LetExpression syntax, Scope scope)
    {
        var bindings = new List<LetBinding>(syntax.Bindings.Length);
        var inner = scope.Enter();
        inner.Block!.Locals.EnsureCapacity(syntax.Bindings.Length);
        foreach (var written in syntax.Bindings)
        {
            if (UseBinder.TakeBareUse(written, bindings, ref inner) is not { } binding)
            {
                continue;
            }

            var value = ExpressionBinder.Bind(binding.Value, inner with { Defining = binding });
            TypeSymbol?[] declared =
                [.. binding.Variables.Select(v => v.Type is null ? null : TypeResolver.Resolve(v.Type, inner))];
            var parts = declared.Length == 1 ? [value] : Destructure(value, declared, bindings);
            if (parts.Length > 1)
            {
                var names = binding.Variables.Select(variable => variable.Name).Where(name => name.Text != "_");
                MemberBinder.RequireDistinct(names, "the variable", inner);
            }

            var locals = new LocalSymbol[parts.Length];
            for (int i = 0; i < parts.Length; i++)
            {
                var name = binding.Variables[i].Name;
                var part = parts[i].ToOrNatural(
                    declared[i] ?? (parts[i] is UnknownOperand ? StandInType.For(parts[i]) : null));
                locals[i] = new LocalSymbol(name.Text, declared[i] ?? part.Type, name.Span)
                {
                    Definition = part,
                    HasWrittenType = declared[i] is not null,
                };
                bindings.Add(new LetBinding(locals[i], part));
                inner = inner.Redeclare(locals[i]);
            }

            inner = UseBinder.Supply(binding.Variables, locals, bindings, inner);
        }

        var body = ExpressionBinder.Bind(syntax.Body, inner);
        return bindings.Count == 0
            ? body
            : ChoiceOperand.Create(scope, syntax.Span, [body], built => new BoundLet(bindings, built[0], syntax.Span));
    }

    /// <summary>Binds a tuple to a hidden local, and gives its elements.</summary>
    private static Operand[] Destructure(Operand value, TypeSymbol?[] declared, List<LetBinding> bindings)
    {
        if (value is UnknownOperand)
        {
            return [.. declared.Select(_ => value)];
        }

        var scope = value.Scope;
        var natural = value.Type is TupleType own && own.Elements.Count == declared.Length ? own.Elements : null;
        TypeSymbol[] wanted = [.. declared.Select((type, i) => type ?? natural?[i]).OfType<TypeSymbol>()];
        var target = new TupleType(wanted);
        var whole = wanted.Length == declared.Length && value.Cost(target) is not null
            ? value.To(target)
            : value.Natural();
        if (whole.Type is not TupleType tuple || tuple.Elements.Count != declared.Length)
        {
            if (!whole.Type.IsError)
            {
                scope.Report.CannotDestructure(value.Span, whole.Type, declared.Length);
            }

            return [.. declared.Select(_ => scope.Error(value.Span))];
        }

        var hidden = new LocalSymbol("", tuple) { Definition = whole };
        bindings.Add(new LetBinding(hidden, whole));
        var elements = tuple.Elements.Select((type, i) => new BoundMember(type, new BoundLocal(hidden), i, value.Span));
        return [.. elements.Select(scope.Typed)];
    }
}
