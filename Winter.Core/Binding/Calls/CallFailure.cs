using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Explains a call that no overload takes, as closely as it can.</summary>
internal static class CallFailure
{
    public static Operand Report(CallSite call, CandidateList candidates)
    {
        var scope = call.Scope;
        if (NameBinder.IsExcused(call.Name, scope)
            || (call.IsDotted && (call.Arguments[0].IsError || call.Arguments[0].Type.IsPartial())))
        {
            return scope.Error(call.Span);
        }

        if (MissingImports.For(call) is { } import)
        {
            ReportMissingImport(call, candidates, import);
        }
        else if (IsMissingField(call, candidates))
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
            if (!Constraints.TryReport(call, candidates))
            {
                var hint = new Hint(null, Reordering(call, candidates));
                scope.Report.NoOverloadFits(call.NameSpan, call, candidates.Describe(), hint);
            }

            DoubleOrigins.Explain(call.Arguments, floats => OverloadResolver.Applies(call with { Arguments = floats }));
        }

        return scope.Error(call.Span);
    }

    /// <summary>Other languages give <c>map</c> and <c>fold</c> their arguments in other orders.</summary>
    private static string? Reordering(CallSite call, CandidateList candidates)
    {
        var arguments = call.Arguments;
        int[][] orders = arguments.Length switch
        {
            2 => [[1, 0]],
            3 => [[0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]],
            _ => [],
        };
        var fitting = orders
            .Select(order => call with { Arguments = [.. order.Select(i => arguments[i])] })
            .FirstOrDefault(other => OverloadResolver.Applies(other, candidates));
        return fitting is null ? null : $"the arguments fit in another order: {fitting}";
    }

    private static bool IsMissingField(CallSite call, CandidateList candidates) =>
        call is { IsDotted: true, Arguments: [{ Type: not null }] }
            && (candidates.Overloads.All(overload => overload is FieldOverload) || IsPastVector(call));

    private static bool IsPastVector(CallSite call) =>
        call.Arguments[0].Type is VectorType && VectorBuiltIns.Swizzle(call.Name) is not null;

    private static void ReportMissingImport(CallSite call, CandidateList candidates, Hint import)
    {
        if (candidates.Count > 0)
        {
            call.Scope.Report.NoOverloadFits(call.NameSpan, call, [], import);
            return;
        }

        call.Scope.Report.UnknownFunction(
            call.NameSpan, call.Name, import with { Name = BuiltIns.ConversionTo(call.Name) });
    }

    private static void ReportMissingField(CallSite call)
    {
        var (scope, name, span, _, arguments) = call;
        var fields = (arguments[0].Type as StructType)?.Fields.Select(field => field.Name) ?? [];
        var type = arguments[0].Type!;
        var hint = Advice.ForMissingField(type, name) is { } advice ? new Hint(null, advice)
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
            scope.Report.NotCallable(span, value, Advice.ForCallOf(value));
        }
        else if (scope.Place.Type(name)?.Type is EnumType or DataType)
        {
            scope.Report.TypeIsNotValue(span, name, Advice.ForTypeAsValue(name, scope.Place.Type(name)!.Type, span));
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
