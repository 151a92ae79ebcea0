using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Resolves <c>typeof(e)</c> and <c>baseof(T)</c>.</summary>
internal static class TypeQueries
{
    public static TypeSymbol Resolve(TypeOfSyntax syntax, Scope scope)
    {
        if (OpenQuery.For(syntax, scope) is { } open)
        {
            return open;
        }

        // The value is never computed, so it may hold what would be a fault.
        var inner = scope.Enter().Assuming(BoundLiteral.Of(false), true) with { Signature = [] };
        inner = scope.Signature.Aggregate(inner, (outer, parameter) => outer.Redeclare(parameter));
        var trial = scope.Try(
            () => scope.Session.Types.Apart(() => ExpressionBinder.Bind(syntax.Value, inner).Natural()));

        // A body is bound again once the return types that it waits for are known, but a declaration is not.
        if (trial.Findings.WaitsOn is not null && scope.Context.Function is null)
        {
            scope.Report.CircularType(syntax.Span, syntax.ToString());
            return PrimitiveType.Error;
        }

        return scope.Keep(trial).Type;
    }

    public static TypeSymbol Resolve(BaseOfSyntax syntax, Scope scope)
    {
        var type = TypeResolver.Resolve(syntax.Type, scope);
        var found = type switch
        {
            EnumType members => members.Base,
            OpenSequenceType sequence => sequence.Components[0],
            TypeParameter or OpenQuery => OpenQuery.For(syntax, scope),
            _ => type.IsError || type.IsHole() ? type : type.Item(),
        };
        if (found is null)
        {
            scope.Report.NoBaseType(syntax.Type.Span, type);
        }

        return found ?? PrimitiveType.Error;
    }

    /// <summary>The types that are written for a lambda's parameters, each of which sees those before it.</summary>
    public static TypeSymbol?[] OfParameters(LambdaExpression syntax, Scope scope)
    {
        List<LocalSymbol> earlier = [.. scope.Signature];
        scope = scope with { Signature = earlier };
        var types = new TypeSymbol?[syntax.Parameters.Length];
        foreach (var (index, (_, written, name)) in syntax.Parameters.Index())
        {
            types[index] = written is null ? null : TypeResolver.Resolve(written, scope);
            if (types[index] is { IsOpen: true })
            {
                scope.Report.TypeOfUntypedParameter(written!.Span);
                types[index] = PrimitiveType.Error;
            }

            earlier.Add(new LocalSymbol(name.Text, types[index] ?? new TypeParameter("?", index), name.Span));
        }

        return types;
    }
}

/// <summary>
/// A <c>typeof</c> or a <c>baseof</c> in a generic's signature. Its components are what it mentions: the generic
/// parameters, and then the types of the function's own parameters.
/// </summary>
internal sealed class OpenQuery(
    TypeSyntax syntax, Place place, Identifier[] generics, LocalSymbol[] parameters, TypeSymbol[] components)
    : ComputedType(syntax, components)
{
    /// <summary>Null unless the syntax mentions something whose type is still open.</summary>
    public static OpenQuery? For(TypeSyntax syntax, Scope scope)
    {
        var arguments = scope.Context.TypeArguments;
        if (!arguments.Types.Any(type => type.IsOpen) && !scope.Signature.Any(parameter => parameter.Type.IsOpen))
        {
            return null;
        }

        var values = SyntaxFacts.MentionedNames(syntax).ToHashSet();
        var names = values.Union(SyntaxFacts.MentionedTypes(syntax).Select(name => name.Text()));
        Identifier[] generics = [.. names.Intersect(arguments.Names).Select(name => new Identifier(syntax.Span, name))];
        LocalSymbol[] parameters = [.. scope.Signature.Where(parameter => values.Contains(parameter.Name))];
        var query = new OpenQuery(
            syntax,
            scope.Place,
            generics,
            parameters,
            [.. generics.Select(name => arguments.Find(name.Text)!), .. parameters.Select(local => local.Type)]);
        return query.IsOpen ? query : null;
    }

    public override TypeSymbol With(TypeSymbol[] others, Scope use)
    {
        var context = new Context(use.Session, place, new(generics, others[..generics.Length]))
        {
            Findings = use.Context.Findings,
            Function = use.Context.Function,
        };
        LocalSymbol[] closed =
            [.. parameters.Select((local, i) => new LocalSymbol(local.Name, others[generics.Length + i], local.Span))];
        return use.Session.Types.Computing(
            this, () => TypeResolver.Resolve((TypeSyntax)Syntax, new Scope(context) { Signature = closed }));
    }
}
