using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Explains a call that no overload takes, as closely as it can.</summary>
internal static class CallFailure
{
    public static Operand Report(CallSite call, CandidateList candidates)
    {
        var scope = call.Scope;
        if (NameBinder.IsExcused(call.Name, scope) || (call.IsDotted && call.Arguments[0].IsError))
        {
            return scope.Error(call.Span);
        }

        if (IsMissingField(call, candidates))
        {
            ReportMissingField(call);
        }
        else if (candidates.Count == 0)
        {
            ReportUnknown(call);
        }
        else if (candidates.Count == 1 && candidates[0].Overload is var only
            && only.FixedParameters(scope.Session) is { } parameters)
        {
            ReportOnly(call, only, parameters);
        }
        else if (Array.Exists(call.Arguments, argument => argument is { Type: null } and not FunctionOperand))
        {
            // An argument that has no type may be the one at fault, or may get one that fits.
            return OverloadResolver.Resolve(
                call with { Arguments = [.. call.Arguments.Select(a => a is FunctionOperand ? a : a.Settled())] });
        }
        else
        {
            scope.Report.NoOverloadFits(call.NameSpan, call, candidates.Describe());
        }

        return scope.Error(call.Span);
    }

    private static bool IsMissingField(CallSite call, CandidateList candidates) =>
        call is { IsDotted: true, Arguments: [{ Type: not null }] }
            && candidates.Overloads.All(overload => overload is FieldOverload);

    private static void ReportMissingField(CallSite call)
    {
        var (scope, name, span, _, arguments) = call;
        var fields = (arguments[0].Type as StructType)?.Fields.Select(field => field.Name) ?? [];
        var type = arguments[0].Type!;
        var hint = (type as DataType)?.Cases.FirstOrDefault(c => c.Fields.Any(field => field.Name == name)) is { } owner
            ? new Hint(null, $"only the case `{owner.Name}` has that field; read it with `match`")
            : scope.Session.Suggest(name, fields) is { } near ? new Hint(near)
            : scope.Session.HintFor(name, FunctionNames(scope));
        scope.Report.NoSuchMember(span, type, "field or function", name, hint);
    }

    private static void ReportUnknown(CallSite call)
    {
        var (scope, name, span, _, _) = call;
        var value = call.IsDotted ? null : scope.Find(name, out _)?.Type ?? scope.Place.Constant(name)?.Symbol?.Type;
        if (value is not null)
        {
            scope.Report.NotCallable(span, value);
        }
        else if (BuiltIns.ConversionTo(name) is { } conversion)
        {
            scope.Report.UnknownFunction(span, name, new Hint(conversion));
        }
        else
        {
            scope.Report.UnknownFunction(
                span, name, scope.Session.HintFor(name, scope.LocalNames.Concat(FunctionNames(scope))));
        }
    }

    private static void ReportOnly(CallSite call, Overload only, IReadOnlyList<TypeSymbol> parameters)
    {
        var scope = call.Scope;
        if (parameters.Count != call.Arguments.Length)
        {
            scope.Report.WrongArgumentCount(
                call.NameSpan, $"`{call.Name}`", parameters.Count, call.Arguments.Length, (only.Signature, only.Span));
            return;
        }

        var (arguments, findings) = scope.Try(() => call.ArgumentsAs(parameters));
        foreach (var diagnostic in findings.Diagnostics.Items)
        {
            scope.Report.AddInCallOf(diagnostic, only.Signature, only.Span);
        }

        // A function of the wrong type can fail by an error inside a generic, which only its use leads to.
        if (!findings.Diagnostics.HasErrors)
        {
            scope.Keep((arguments, findings));
            scope.Report.NoOverloadFits(call.NameSpan, call, [(only.Signature, only.Span)]);
        }
    }

    private static IEnumerable<string> FunctionNames(Scope scope) =>
        scope.Place.Names(module => module.FunctionNames).Concat(BuiltIns.Names);
}
