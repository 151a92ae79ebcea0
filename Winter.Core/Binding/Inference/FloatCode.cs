using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Binds a body. In <c>let k = 2.0 in p * k</c> the literal is a double, which a vector of floats refuses. So a body
/// that has errors is read again with a variable for the width of each such literal: it is bound with all of them as
/// floats, <see cref="WidthSolver"/> finds those that then meet a float, and it is bound with these alone.
/// </summary>
internal static class FloatCode
{
    /// <summary>The code, and the scope that has what there is to report of it.</summary>
    /// <param name="context">A context of the body's own.</param>
    /// <param name="hasWrittenType">Whether the type of the result is written.</param>
    /// <param name="bind">Binds the body.</param>
    public static (BoundExpression Code, Scope Scope) Bind(
        Context context, bool hasWrittenType, Func<Scope, BoundExpression> bind)
    {
        var first = Read(context);
        var findings = context.Findings;

        // Until a recursive call has a type, errors mean nothing, unless they leave the result without one too.
        bool fails = findings.WaitsOn is null ? findings.HasErrors : first.Code.Type.IsError;
        bool wantsFloats = findings is { Widens: true, WaitsOn: null } && context.Place.Literals == PrimitiveType.Float;
        if (!(fails || wantsFloats) || context.Floats is { IsEverything: true } || context.Session.IsOverLimit)
        {
            return first;
        }

        var everything = FloatChoice.Everything();
        var second = Read(context.With(everything));
        if (!second.Scope.Context.Findings.HasErrors)
        {
            var solver = new WidthSolver(everything, first.Scope, second.Code, hasWrittenType);
            second = Read(context.With(solver.MeetingFloats()));

            // The solver does not see into generics, so one of those may need a float that it knows nothing of.
            second = second.Scope.Context.Findings.HasErrors ? Read(context.With(solver.MeetingNoDouble())) : second;
        }

        if (!second.Scope.Context.Findings.HasErrors)
        {
            second.Scope.Context.Findings.IsFloatCode = fails;
            return second;
        }

        return findings.MixesWidths && Noise(second.Scope).CompareTo(Noise(first.Scope)) < 0 ? second : first;

        (BoundExpression Code, Scope Scope) Read(Context reading)
        {
            var scope = new Scope(reading);
            return (bind(scope), scope);
        }
    }

    /// <summary>
    /// Of two readings that fail, the one to report has no stray double, or else has fewer errors, or explains more.
    /// </summary>
    private static (bool MixesWidths, int Errors, int Unexplained) Noise(Scope reading)
    {
        var findings = reading.Context.Findings;
        var errors = findings.Collect().Where(found => found.Severity == DiagnosticSeverity.Error).ToList();
        return (findings.MixesWidths, errors.Count, errors.Count(error => error.Cause is null));
    }
}
