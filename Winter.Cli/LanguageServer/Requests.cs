using StreamJsonRpc;

namespace Winter.Cli.LanguageServer;

/// <summary>The requests that one document's analysis answers.</summary>
internal sealed class Requests(Server server)
{
    [JsonRpcMethod("textDocument/hover")]
    public Task<object?> HoverAsync(PositionParams request, CancellationToken cancellation) =>
        server.AnswerAsync(
            request.TextDocument, query => Hover(query, query.Document.OffsetOf(request.Position)), cancellation);

    [JsonRpcMethod("textDocument/completion")]
    public Task<object?> CompleteAsync(PositionParams request, CancellationToken cancellation) =>
        server.AnswerAsync(
            request.TextDocument, query => Complete(query, query.Document.OffsetOf(request.Position)), cancellation);

    [JsonRpcMethod("textDocument/signatureHelp")]
    public Task<object?> ShowSignatureAsync(PositionParams request, CancellationToken cancellation) =>
        server.AnswerAsync(
            request.TextDocument,
            query => Signatures(query.Analysis.CallAt(query.Document.OffsetOf(request.Position))),
            cancellation);

    [JsonRpcMethod("textDocument/documentSymbol")]
    public Task<object?> OutlineAsync(DocumentParams request, CancellationToken cancellation) =>
        server.AnswerAsync(
            request.TextDocument, query => Outline(query.Analysis.Definitions, query.Document), cancellation);

    [JsonRpcMethod("textDocument/inlayHint")]
    public Task<object?> ShowTypesAsync(RangeParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => InlayHints(query, request.Range), cancellation);

    [JsonRpcMethod("textDocument/codeAction")]
    public Task<object?> FixAsync(RangeParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => QuickFixes(query, request.Range), cancellation);

    [JsonRpcMethod("textDocument/formatting")]
    public Task<object?> FormatAsync(DocumentParams request, CancellationToken cancellation) =>
        server.AnswerAsync(request.TextDocument, query => Format(query.Document), cancellation);

    private static object? Hover(Query query, int offset)
    {
        var symbol = query.Analysis.SymbolAt(offset);
        if ((symbol?.Signature ?? query.Analysis.TypeAt(offset)) is not { } code)
        {
            return null;
        }

        // No run of backticks in a value may close the block.
        code = symbol?.Value is { } value ? $"{code} = {value}" : code;
        string fence = new('`', 3 + code.Count(c => c == '`'));
        string text = $"{fence}winter\n{code}\n{fence}\n\n{symbol?.Documentation}".TrimEnd();
        return new
        {
            contents = new { kind = "markdown", value = text },
            range = symbol is null ? null : query.Document.RangeOf(query.Analysis.NameLocationAt(offset)!),
        };
    }

    /// <summary>The colon that triggers completion is the second of <c>::</c>, and not the one before a body.</summary>
    private static List<object> Complete(Query query, int offset)
    {
        bool isAfterColon = query.Document.Text.AsSpan(0, offset) is [.., not ':', ':'];
        return
        [
            .. (isAfterColon ? [] : query.Analysis.CompletionsAt(offset)).Select((symbol, rank) => new
            {
                label = symbol.Name,
                kind = Protocol.CompletionKind(symbol.Kind),
                detail = symbol.Signature,
                sortText = $"{rank:D6}",
            }),
        ];
    }

    private static object? Signatures(WinterCallInfo? call) => call is null ? null : new
    {
        signatures = call.Overloads.Select(overload => new
        {
            label = overload.Function.Signature,
            documentation = overload.Function.Documentation,
            parameters = overload.Parameters.Select(each => new { label = new[] { each.Start.Value, each.End.Value } }),
        }).ToList(),
        activeSignature = call.Overload,
        activeParameter = call.Argument,
    };

    private static List<object> Outline(IEnumerable<WinterSymbol> symbols, Document document) =>
    [
        .. symbols.Where(symbol => symbol.Location?.File == document.Name).Select(symbol => new
        {
            name = symbol.Name,
            detail = symbol.Signature,
            kind = Protocol.SymbolKind(symbol.Kind),
            range = document.RangeOf(symbol.Extent!),
            selectionRange = document.RangeOf(symbol.Location!),
            children = Outline(symbol.Members, document),
        }),
    ];

    private static List<object> InlayHints(Query query, TextRange range)
    {
        var (start, end) = (query.Document.OffsetOf(range.Start), query.Document.OffsetOf(range.End));
        return
        [
            .. query.Analysis.InferredTypes.Where(type => start <= type.Offset && type.Offset <= end).Select(type => new
            {
                position = query.Document.PositionOf(type.Offset),
                label = type.Type,
                kind = Protocol.TypeHint,
                paddingLeft = type.IsResult,
                paddingRight = !type.IsResult,
            }),
        ];
    }

    private static List<object> QuickFixes(Query query, TextRange range)
    {
        var (snapshot, document, analysis) = query;
        var (start, end) = (document.OffsetOf(range.Start), document.OffsetOf(range.End));
        return
        [
            .. from diagnostic in analysis.Diagnostics
               where diagnostic.Location is var place && place.File == document.Name && place.Start <= end
                   && start <= place.End
               from fix in diagnostic.Fixes
               let target = snapshot.Find(fix.Location.File)
               where target is not null
               let edit = new TextEdit(target.RangeOf(fix.Location), fix.Text)
               select new
               {
                   title = fix.Title,
                   kind = "quickfix",
                   diagnostics = new[] { DiagnosticsPublisher.Describe(diagnostic, document, snapshot) },
                   edit = new { changes = new Dictionary<string, TextEdit[]> { [target.Uri] = [edit] } },
               },
        ];
    }

    /// <summary>The edit leaves out what is the same at both ends, so that the editor can keep its cursor.</summary>
    private static TextEdit[] Format(Document document)
    {
        var (before, after) = (document.Text, WinterFormatter.Format(document.Source));
        int start = before.AsSpan(0, before.AsSpan().CommonPrefixLength(after)).LastIndexOf('\n') + 1;
        int same = before[start..].Reverse().Zip(after[start..].Reverse()).TakeWhile(pair => pair.First == pair.Second)
            .Count();

        // An edit may not split a surrogate pair or a line break, so it covers whole lines.
        same = before.AsSpan(^same).IndexOf('\n') is >= 0 and var partial ? same - partial - 1 : 0;
        var range = new TextRange(document.PositionOf(start), document.PositionOf(before.Length - same));
        return before == after ? [] : [new(range, after[start..^same])];
    }
}
