using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds the forms that are calls: <c>f(x)</c>, <c>x.f</c>, <c>x.f(y)</c> and <c>x[i]</c>.</summary>
internal static class CallBinder
{
    public static Operand Bind(CallExpression syntax, Scope scope)
    {
        if (PartialApplication.TryBind(syntax, scope) is { } partial)
        {
            return partial;
        }

        if (syntax.Callee is MemberExpression member)
        {
            return BindDotted(syntax, member, scope);
        }

        var value = syntax.Callee is NameExpression name
            ? FunctionValue(name, scope)
            : ExpressionBinder.Bind(syntax.Callee, scope);
        var arguments = ExpressionBinder.BindAll(syntax.Arguments, scope);
        if (value is not null)
        {
            return Invoke(value, arguments, syntax.Span);
        }

        string called = ((NameExpression)syntax.Callee).Name.Text();
        return OverloadResolver.Resolve(
            new(scope, called, syntax.Callee.Span, syntax.Span, arguments) { Syntax = syntax });
    }

    public static Operand Bind(MemberExpression syntax, Scope scope) =>
        OverloadResolver.Resolve(Dotted(syntax, syntax.Span, [ExpressionBinder.Bind(syntax.Target, scope)], scope));

    /// <summary><c>x[i]</c> is <c>elem(x, i)</c>, so a program can index a type of its own.</summary>
    public static Operand Bind(IndexExpression syntax, Scope scope)
    {
        var target = ExpressionBinder.Bind(syntax.Target, scope).Settled();
        return Index(target, ExpressionBinder.Bind(syntax.Index, scope), syntax, scope);
    }

    private static Operand Index(Operand target, Operand index, IndexExpression syntax, Scope scope)
    {
        var call = new CallSite(scope, "elem", syntax.Span, syntax.Span, [target, index]);
        if (target.IsError || index.IsError)
        {
            return scope.Error(syntax.Span);
        }

        if (OverloadResolver.TryResolve(call, CandidateList.For(call)) is { } element)
        {
            return element;
        }

        if (ElementsOf(target) is { } elements)
        {
            return Index(elements, index, syntax, scope);
        }

        if (target.Type is TupleType || target.Type.Indexed() is not null)
        {
            scope.Report.TypeMismatch(
                index.Span, "an integer", index.Description, Advice.ForConversion(index.Type, PrimitiveType.Int32));
        }
        else if (!scope.Place.IsBroken(call.Name))
        {
            scope.Report.CannotIndex(target.Span, target.Type!, index.Description);
        }

        return scope.Error(syntax.Span);
    }

    /// <summary>
    /// The array that a type of the library, such as a matrix, is indexed as. An <c>elem</c> in the library would not
    /// do, since strict mode trusts what is there.
    /// </summary>
    private static Operand? ElementsOf(Operand target)
    {
        const string Name = "_elements";
        var home = ((target.Type as NamedType)?.Origin as TypeDeclaration)?.Place.Module;
        var candidates = new CandidateList();
        candidates.AddTier(home is { IsLibrary: true } ? home.Functions(Name) : []);
        return OverloadResolver.TryResolve(new(target.Scope, Name, target.Span, target.Span, [target]), candidates);
    }

    /// <summary>
    /// The local or constant that a called name means, if it means one: only a function hides a function.
    /// </summary>
    public static Operand? FunctionValue(NameExpression syntax, Scope scope)
    {
        string name = syntax.Name.Text();
        if (scope.Find(name, out bool isOwnName, functionsOnly: true) is { } local)
        {
            return scope.Typed(scope.Read(local, syntax.Span));
        }

        var constant = scope.Place.Constant(name);
        if (constant is null && !isOwnName)
        {
            return null;
        }

        var functions = CandidateList.For(new CallSite(scope, name, syntax.Span, syntax.Span, []));
        if (functions.Count == 0)
        {
            return constant is null
                ? CallsItself()
                : scope.Session.Constants.Read(constant, scope, syntax.Span);
        }

        return constant is not null && functions.Overloads.All(overload => overload.IsBuiltIn)
            && scope.Session.Constants.Bind(constant)?.Type.IsCallable() == true
            ? scope.Session.Constants.Read(constant, scope, syntax.Span)
            : null;

        Operand CallsItself()
        {
            scope.Report.ReadsItself(syntax.Span, name, isCalled: true);
            return scope.Error(syntax.Span);
        }
    }

    private static CallSite Dotted(MemberExpression syntax, TextSpan span, Operand[] arguments, Scope scope) =>
        new(scope, syntax.Member.Text(), syntax.Member.Span, span, arguments) { IsDotted = true };

    /// <summary><c>x.f(y)</c> calls <c>x.f</c> if that is a function, and is otherwise <c>f(x, y)</c>.</summary>
    private static Operand BindDotted(CallExpression syntax, MemberExpression member, Scope scope)
    {
        var target = ExpressionBinder.Bind(member.Target, scope);
        var arguments = ExpressionBinder.BindAll(syntax.Arguments, scope);
        if (target is not (FunctionOperand or UnknownOperand or { IsError: true }))
        {
            var trial = scope.Try(() =>
            {
                var alone = Dotted(member, member.Span, [target.Settled()], scope);
                return alone.Arguments[0].IsError ? null : OverloadResolver.TryResolve(alone, CandidateList.For(alone));
            });
            if (trial.Result?.Type.IsCallable() == true)
            {
                return Invoke(scope.Keep(trial)!, arguments, syntax.Span);
            }
        }

        return OverloadResolver.Resolve(
            Dotted(member, syntax.Span, [target, .. arguments], scope) with { Syntax = syntax });
    }

    private static Operand Invoke(Operand function, Operand[] arguments, TextSpan span)
    {
        var scope = function.Scope;
        if (function is UnknownOperand || function.IsError || Array.Exists(arguments, argument => argument.IsError))
        {
            return scope.Error(span);
        }

        if (function.Type is not FunctionType)
        {
            BoundExpression[] values =
                [.. arguments.Select((given, i) => given.ToOrNatural(function.ParameterType(i, arguments.Length)))];
            if (function.Type is StructType { Origin: FunctionTemplate template })
            {
                return template.Call(function.Natural(), values, scope, span);
            }

            function = function.Specialize([.. values.Select(value => value.Type)]);
            arguments = [.. values.Select(scope.Typed)];
        }

        var target = function.Natural();
        return Accepts(target, arguments.Length, scope) is { } signature
            ? new CallSite(scope, "", span, span, arguments)
                .Taking(signature.Parameters, values => InlineCall.Direct(target, values, span))
                .Apply()
            : scope.Error(span);
    }

    /// <summary>The type of a function value that takes so many arguments, or null after an error.</summary>
    public static FunctionType? Accepts(BoundExpression function, int arguments, Scope scope)
    {
        if (function.Type is FunctionType type && type.Parameters.Count != arguments)
        {
            scope.Report.WrongArgumentCount(function.Span, $"this {type}", type.Parameters.Count, arguments);
            return null;
        }

        if (function.Type is not (FunctionType or { IsError: true }))
        {
            scope.Report.NotCallable(function.Span, function.Type, Advice.ForCallOf(function.Type));
        }

        return function.Type as FunctionType;
    }
}
