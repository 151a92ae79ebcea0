using Winter.Diagnostics;
using Winter.Library;

namespace Winter.Binding;

/// <summary>Finds the module of the standard library that would take a call which has failed.</summary>
internal static class MissingImports
{
    /// <summary>A hint that names the import, or null if none would help.</summary>
    public static Hint? For(CallSite call)
    {
        var (scope, program) = (call.Scope, call.Scope.Place.Module);
        if (program.IsLibrary || Array.Exists(call.Arguments, argument => argument.IsError))
        {
            return null;
        }

        string? path = LibraryFiles.StandardFilesDefining(call.Name).FirstOrDefault(WouldTake);
        return path is null ? null : Hint.OfImport(path, call);

        bool WouldTake(string path)
        {
            var module = SourceLoader.StandardModule(LibraryFiles.FindStandard(path)!, scope.Session.Options);
            var candidates = new CandidateList();
            candidates.AddTier(program.Visible.Contains(module) ? [] : module.Functions(call.Name));
            return scope.Try(() => OverloadResolver.Applies(call, candidates)).Result;
        }
    }
}
