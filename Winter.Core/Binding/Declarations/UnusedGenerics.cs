using Winter.Diagnostics;

namespace Winter.Binding;

/// <summary>
/// Checks the names in generic functions that have no instance. Each body is bound with errors for the types that it
/// does not know, which silences all that depends on them. A session of its own keeps that from changing the program.
/// </summary>
internal static class UnusedGenerics
{
    public static IEnumerable<Diagnostic> Check(IEnumerable<FunctionDeclaration> functions, Session finished)
    {
        var unused = functions.Where(each => each.IsGeneric)
            .Except(finished.Functions.Instantiated.OfType<FunctionDeclaration>())
            .ToList();
        if (unused.Count == 0)
        {
            return [];
        }

        var session = new Session(finished.Module, finished.Options) { Log = finished.Log ?? new BindingLog() };
        List<Diagnostic> found = [];
        foreach (var function in unused.Select(each => each.WithUnknownTypes(session)))
        {
            var context = new Context(session, function.Place, function.TypeArguments) { Findings = new() };
            if (function.Body is not null)
            {
                function.BindBody(new Scope(context));
                found.AddRange([.. context.Findings.Diagnostics.Items, .. session.Log.BindWaitingLambdas()]);
            }
        }

        return found.Select(BindingDiagnostics.InUnusedGeneric).OfType<Diagnostic>()
            .DistinctBy(each => each.ToString());
    }
}
