using StreamJsonRpc;

namespace Winter.Cli.LanguageServer;

/// <summary>
/// The requests that follow a symbol through the workspace: definition, references, rename and search.
/// </summary>
internal sealed class Navigation(Server server)
{
    [JsonRpcMethod("textDocument/definition")]
    public Task<object?> FindDefinitionAsync(PositionParams request, CancellationToken cancellation) =>
        server.AnswerAsync(
            request.TextDocument, query => query.Locate(query.SymbolAt(request.Position)?.Location), cancellation);

    [JsonRpcMethod("textDocument/documentHighlight")]
    public Task<object?> HighlightAsync(PositionParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => Highlights(query, request.Position), cancellation);

    [JsonRpcMethod("textDocument/references")]
    public Task<object?> FindReferencesAsync(ReferenceParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => ReferencesAsync(query, request), cancellation);

    [JsonRpcMethod("textDocument/prepareRename")]
    public Task<object?> PrepareRenameAsync(PositionParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => NameToRename(query, request.Position), cancellation);

    [JsonRpcMethod("textDocument/rename")]
    public Task<object?> RenameAsync(RenameParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => RenameAsync(query, request), cancellation);

    [JsonRpcMethod("workspace/symbol")]
    public async Task<List<object>> SearchAsync(SymbolParams request, CancellationToken cancellation)
    {
        var snapshot = server.Snapshot;
        var mentions = snapshot.All(server.Folders).Where(each => Contains(each.Text));
        var programs = await Task.Run(() => AnalyzeAsync(snapshot, mentions), cancellation).WaitAsync(cancellation);
        return
        [
            .. from query in programs
               from symbol in query.Analysis.Definitions.SelectMany(WithMembers)
               where Contains(symbol.Name)
               let location = query.Locate(symbol.Location)
               select new { name = symbol.Name, kind = Protocol.SymbolKind(symbol.Kind), location },
        ];

        bool Contains(string text) => text.Contains(request.Query, StringComparison.OrdinalIgnoreCase);

        static IEnumerable<WinterSymbol> WithMembers(WinterSymbol symbol) =>
            symbol.Members.SelectMany(WithMembers).Prepend(symbol);
    }

    private static List<object> Highlights(Query query, Position position) =>
    [
        .. (query.SymbolAt(position) is { } symbol ? query.Analysis.ReferencesTo(symbol) : [])
            .Where(place => place.File == query.Document.Name)
            .Select(place => new { range = query.Document.RangeOf(place) }),
    ];

    private static TextRange NameToRename(Query query, Position position)
    {
        Renamable(query, position);
        return query.Document.RangeOf(query.Analysis.NameLocationAt(query.Document.OffsetOf(position))!);
    }

    private static WinterSymbol Renamable(Query query, Position position) => query.SymbolAt(position) switch
    {
        null => throw Refusal("there is no name here"),
        { Location: null } symbol => throw Refusal($"`{symbol.Name}` is not defined by this program"),
        { Kind: WinterSymbolKind.Namespace } => throw Refusal("a namespace cannot be renamed"),
        var symbol => symbol,
    };

    private static LocalRpcException Refusal(string reason) => Server.Failure(Protocol.RequestFailed, reason);

    /// <summary>Leaves out each document that cannot be analysed at all.</summary>
    private static async Task<List<Query>> AnalyzeAsync(Snapshot snapshot, IEnumerable<Document> documents)
    {
        List<Query> queries = [];
        foreach (var document in documents)
        {
            try
            {
                queries.Add(new Query(snapshot, document, await snapshot.AnalyzeAsync(document)));
            }
            catch (WinterCompileException)
            {
                continue;
            }
        }

        return queries;
    }

    private static List<SourceLocation> References(IEnumerable<Query> programs, WinterSymbol symbol) =>
    [
        .. programs.SelectMany(each => each.Analysis.ReferencesTo(symbol))
            .DistinctBy(place => (place.File, place.Start)),
    ];

    private static int Errors(IEnumerable<Query> programs) =>
        programs.Sum(each => each.Analysis.Diagnostics.Count(found => found.Severity == DiagnosticSeverity.Error));

    /// <summary>Any source that has one of some names may import the definition, or be imported by its user.</summary>
    private Task<List<Query>> ProgramsAsync(Query query, WinterSymbol symbol, string otherName)
    {
        string[] folders = [.. server.Folders.DefaultIfEmpty(Path.GetDirectoryName(query.Document.Name) ?? "")];
        var others = symbol.Kind is WinterSymbolKind.Variable or WinterSymbolKind.TypeParameter
            ? []
            : query.Snapshot.All(folders).Where(each => Has(each, symbol.Name) || Has(each, otherName));
        return AnalyzeAsync(query.Snapshot, others.Prepend(query.Document).Distinct());

        static bool Has(Document document, string name) => document.Text.Contains(name, StringComparison.Ordinal);
    }

    private async Task<object?> ReferencesAsync(Query query, ReferenceParams request) =>
        query.SymbolAt(request.Position) is not { } symbol
            ? null
            : References(await ProgramsAsync(query, symbol, symbol.Name), symbol)
                .Where(place => request.Context?.IncludeDeclaration != false
                    || (place.File, place.Start) != (symbol.Location?.File, symbol.Location?.Start))
                .Select(query.Locate)
                .OfType<object>()
                .ToList();

    /// <summary>
    /// The edits are tried first, and refused if they would break a program or change what a name means.
    /// </summary>
    private async Task<object?> RenameAsync(Query query, RenameParams request)
    {
        var (symbol, name) = (Renamable(query, request.Position), request.NewName);
        var programs = await ProgramsAsync(query, symbol, name);
        var places = References(programs, symbol);
        var edits = places.GroupBy(place => query.Snapshot.Find(place.File)!).ToDictionary(
            file => file.Key,
            file => file.OrderByDescending(place => place.Start)
                .Select(place => new TextEdit(file.Key.RangeOf(place), name)).ToList());

        var trial = query.Snapshot.With(edits.Select(file =>
            file.Value.Aggregate(file.Key, (document, edit) => document.With(new(edit.Range, edit.NewText), null))));
        var after = await AnalyzeAsync(trial, programs.Select(each => trial.Find(each.Document.Name)!));
        var home = await trial.AnalyzeAsync(trial.Find(symbol.Location!.File)!);
        var renamed = home.SymbolAt(Moved(symbol.Location));
        if (renamed?.Name != name)
        {
            throw Refusal($"`{name}` is not a name that can stand there");
        }

        var expected = places.Select(place => (place.File, Moved(place))).ToHashSet();
        return Errors(after) <= Errors(programs)
            && expected.SetEquals(References(after, renamed).Select(place => (place.File, place.Start)))
            ? new { changes = edits.ToDictionary(file => file.Key.Uri, file => file.Value) }
            : throw Refusal(
                $"renaming `{symbol.Name}` to `{name}` would break the program, or change what a name means");

        int Moved(SourceLocation place)
        {
            int earlier = places.Count(other => other.File == place.File && other.Start < place.Start);
            return place.Start + (earlier * (name.Length - symbol.Name.Length));
        }
    }
}
