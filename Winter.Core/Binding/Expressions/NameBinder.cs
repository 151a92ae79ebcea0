using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Binds a name that is used as a value: a local, a constant, a case, an enum's member or a function.
/// </summary>
internal static class NameBinder
{
    public static Operand Bind(NameExpression syntax, Scope scope)
    {
        var (name, span) = (syntax.Name.Text(), syntax.Span);
        if (scope.Find(name, out bool isOwnName) is { } local)
        {
            return scope.Typed(FormulaBinder.Read(scope.Read(local, span)));
        }

        if (scope.Context.TypeArguments.Find(name) is SizeType size)
        {
            return IntegerOperand.Bind(new IntegerLiteral(span, size.Value, false, null), scope);
        }

        if (scope.Place.Constant(name) is { } constant)
        {
            return scope.Session.Constants.Read(constant, scope, span);
        }

        if (Qualifier(syntax.Name, scope) is EnumType type)
        {
            return scope.Typed(BindMember(type, syntax.Name.Last, scope, span));
        }

        var call = new CallSite(scope, name, span, span, []);
        var candidates = CandidateList.For(call);
        candidates = BuiltIns.GivesWay(name) && candidates.WithoutBuiltIns() is { Count: > 0 } own ? own : candidates;
        if (candidates.Overloads.OfType<ConstructorOverload>().Where(c => c.IsBareCase).ToList() is [_, ..] cases)
        {
            return cases is [var only]
                ? only.Match(call)?.Apply() ?? scope.Error(span)
                : ConstructorOverload.AmongCases(call, cases, null);
        }

        if ((isOwnName || UseBinder.HasFailed(scope))
            && candidates.Overloads.All(overload => overload is FieldOverload || overload.IsBuiltIn))
        {
            if (!UseBinder.HasFailed(scope))
            {
                scope.Report.ReadsItself(span, name, isCalled: false);
            }

            return scope.Error(span);
        }

        if (candidates.Count == 0)
        {
            return (syntax.Name.IsQualified ? Flag(syntax.Name, scope) ?? ConstructorOverload.ThroughAlias(call) : null)
                ?? Unknown(name, span, scope);
        }

        var overloads = new OverloadsOperand(scope, syntax, candidates);
        return candidates.Count == 1 && candidates[0].Overload.FixedParameters(scope.Session) is { } parameters
            ? overloads.Specialize(parameters)
            : overloads;
    }

    /// <summary>The type that stands before the last <c>::</c> of a name, if a type does.</summary>
    public static TypeSymbol? Qualifier(QualifiedName name, Scope scope) =>
        name.IsQualified && scope.Place.Type(string.Join("::", name.Qualifiers)) is { Syntax: not ClassDefinition } type
            ? scope.Session.Types.Declared(type)
            : null;

    public static BoundExpression BindMember(EnumType type, Identifier name, Scope scope, TextSpan span)
    {
        if (type.Members.FirstOrDefault(member => member.Name == name.Text) is { } found)
        {
            return new BoundLiteral(type, found.Bits, span);
        }

        if (!type.IsPartial())
        {
            string? suggestion = scope.Session.Suggest(name.Text, type.Members.Select(member => member.Name));
            scope.Report.NoSuchMember(name.Span, type, "member", name.Text, new Hint(suggestion));
        }

        return new BoundError(span);
    }

    /// <summary>Whether a failed lookup needs no report, because an error that has had one explains it.</summary>
    public static bool IsExcused(string name, Scope scope) =>
        scope.Place.IsBroken(name) || UseBinder.HasFailed(scope)
        || (name.LastIndexOf("::", StringComparison.Ordinal) is > 0 and var end && IsExcused(name[..end], scope));

    private static Operand? Flag(QualifiedName name, Scope scope) =>
        scope.Place.Type(string.Join("::", name.Qualifiers)) is { } owner
        && owner.Flags.FirstOrDefault(flag => flag.Name == name.Last.Text) is { } named
            ? scope.Typed(new BoundLiteral(owner.Type!, named.Bits, name.Span))
            : null;

    private static Operand Unknown(string name, TextSpan span, Scope scope)
    {
        if (IsExcused(name, scope))
        {
            return scope.Error(span);
        }

        var declared = scope.Place.Type(name);
        if (declared is not null || scope.Context.TypeArguments.Find(name) is not null
            || TypeResolver.IsPrimitive(name, scope))
        {
            scope.Report.TypeIsNotValue(span, name, Advice.ForTypeAsValue(name, declared?.Type, span));
            return scope.Error(span);
        }

        var members =
            from typeName in scope.Place.Names(module => module.TypeNames)
            let type = scope.Place.Type(typeName)
            from member in (type?.Type as EnumType)?.Members ?? type?.Flags ?? []
            select $"{typeName}::{member.Name}";
        var known = scope.LocalNames.Concat(scope.Place.Names(module => module.ConstantNames)).Concat(members)
            .Concat(scope.Place.Names(module => module.FunctionNames)).Concat(["true", "false"]);
        scope.Report.UnknownName(span, name, scope.Session.HintFor(name, known));
        return scope.Error(span);
    }
}
