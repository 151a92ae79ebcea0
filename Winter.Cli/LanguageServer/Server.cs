using System.Collections.Immutable;
using System.Reflection;
using StreamJsonRpc;
using Winter.Cli.Sources;

namespace Winter.Cli.LanguageServer;

/// <summary>
/// The language server's life, and the documents that the editor has open. Messages start one at a time and in order,
/// so a request sees the snapshot that the changes before it left.
/// </summary>
internal sealed class Server : IDisposable
{
    private readonly LanguageFlags flags;
    private readonly JsonRpc connection;
    private readonly DiagnosticsPublisher publisher;
    private readonly TaskCompletionSource exit = new();
    private CancellationTokenSource outdated = new();
    private bool isShutDown;

    public Server(Stream input, Stream output, TextWriter log, LanguageFlags flags)
    {
        this.flags = flags;
        connection = new JsonRpc(new LenientMessageHandler(input, output, log));
        publisher = new DiagnosticsPublisher(connection, log);
        Snapshot = new Snapshot([], flags, outdated.Token);
        foreach (object target in new object[] { this, new Requests(this), new Navigation(this) })
        {
            foreach (var method in target.GetType().GetMethods())
            {
                if (method.GetCustomAttribute<JsonRpcMethodAttribute>() is { } handles)
                {
                    handles.UseSingleObjectParameterDeserialization = method.GetParameters().Length > 0;
                    connection.AddLocalRpcMethod(method, target, handles);
                }
            }
        }
    }

    public Snapshot Snapshot { get; private set; }

    /// <summary>The folders of the workspace, in which references are sought.</summary>
    public ImmutableList<string> Folders { get; private set; } = [];

    /// <summary>
    /// Serves until the editor says to exit, or goes away. Gives whether it asked to shut down first.
    /// </summary>
    public async Task<bool> RunAsync()
    {
        connection.StartListening();
        await Task.WhenAny(exit.Task, connection.Completion);
        return isShutDown;
    }

    /// <summary>
    /// Answers a request from the analysis of a document, unless an edit or the editor cancels it first.
    /// </summary>
    public async Task<object?> AnswerAsync(
        DocumentId id, Func<Query, Task<object?>> answer, CancellationToken cancellation)
    {
        var snapshot = isShutDown ? throw Failure(Protocol.InvalidRequest, "the server has shut down") : Snapshot;
        try
        {
            if (snapshot.Find(Document.NameOf(id.Uri)) is not { } document)
            {
                return null;
            }

            var query = new Query(snapshot, document, await snapshot.AnalyzeAsync(document).WaitAsync(cancellation));
            return await Task.Run(() => answer(query), cancellation).WaitAsync(cancellation);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Failure(Protocol.ContentModified, "the document has changed");
        }
        catch (WinterCompileException)
        {
            // It has been published as a diagnostic.
            return null;
        }
    }

    /// <inheritdoc cref="AnswerAsync(DocumentId, Func{Query, Task{object}}, CancellationToken)"/>
    public Task<object?> AnswerAsync(DocumentId id, Func<Query, object?> answer, CancellationToken cancellation) =>
        AnswerAsync(id, query => Task.FromResult(answer(query)), cancellation);

    public static LocalRpcException Failure(int code, string message) => new(message) { ErrorCode = code };

    [JsonRpcMethod("initialize")]
    public object Initialize(InitializeParams request)
    {
        var roots = request.WorkspaceFolders?.Select(folder => folder.Uri) ?? [request.RootUri];
        Folders = [.. roots.OfType<string>().Select(Document.NameOf)];
        return new
        {
            serverInfo = new { name = "winter", version = typeof(Server).Assembly.GetName().Version?.ToString(3) },
            capabilities = new
            {
                positionEncoding = "utf-16",
                textDocumentSync = new { openClose = true, change = Protocol.IncrementalSync, save = true },
                hoverProvider = true,
                completionProvider = new { triggerCharacters = (string[])[".", ":"] },
                signatureHelpProvider = new { triggerCharacters = (string[])["(", ","] },
                definitionProvider = true,
                referencesProvider = true,
                documentHighlightProvider = true,
                renameProvider = new { prepareProvider = true },
                documentSymbolProvider = true,
                workspaceSymbolProvider = true,
                inlayHintProvider = true,
                documentFormattingProvider = true,
                codeActionProvider = new { codeActionKinds = (string[])["quickfix"] },
                workspace = new { workspaceFolders = new { supported = true, changeNotifications = true } },
            },
        };
    }

    [JsonRpcMethod("shutdown")]
    public void Shutdown() => isShutDown = true;

    [JsonRpcMethod("exit")]
    public void Exit() => exit.TrySetResult();

    [JsonRpcMethod("workspace/didChangeWorkspaceFolders")]
    public void ChangeFolders(FolderParams request) => Folders = Folders
        .RemoveRange(request.Event.Removed.Select(folder => Document.NameOf(folder.Uri)))
        .AddRange(request.Event.Added.Select(folder => Document.NameOf(folder.Uri)));

    [JsonRpcMethod("textDocument/didOpen")]
    public void Open(DocumentParams request)
    {
        var (uri, version, text) = request.TextDocument;
        Put(new Document(uri, new WinterSource(Document.NameOf(uri), text ?? ""), version));
    }

    [JsonRpcMethod("textDocument/didChange")]
    public void Change(ChangeParams request)
    {
        if (Snapshot.Open.GetValueOrDefault(Document.NameOf(request.TextDocument.Uri)) is { } document)
        {
            Put(request.ContentChanges.Aggregate(
                document, (last, change) => last.With(change, request.TextDocument.Version)));
        }
    }

    [JsonRpcMethod("textDocument/didClose")]
    public void Close(DocumentParams request)
    {
        Advance(Snapshot.Open.Remove(Document.NameOf(request.TextDocument.Uri)), edited: null);
        publisher.Clear(request.TextDocument.Uri);
    }

    /// <summary>An editor that watches no files still says when it saves one.</summary>
    [JsonRpcMethod("textDocument/didSave")]
    public void Save(object? _ = null) => Advance(Snapshot.Open, edited: null);

    [JsonRpcMethod("workspace/didChangeWatchedFiles")]
    public void FilesChanged(object? _ = null) => Advance(Snapshot.Open, edited: null);

    public void Dispose()
    {
        outdated.Cancel();
        outdated.Dispose();
        connection.Dispose();
    }

    private void Put(Document document) => Advance(Snapshot.Open.SetItem(document.Name, document), document);

    private void Advance(ImmutableDictionary<string, Document> open, Document? edited)
    {
        outdated.Cancel();
        outdated = new CancellationTokenSource();
        Snapshot = new Snapshot(open, flags, outdated.Token);
        publisher.Start(Snapshot, edited);
    }
}

/// <summary>What a request is answered from.</summary>
internal sealed record Query(Snapshot Snapshot, Document Document, WinterAnalysis Analysis)
{
    public WinterSymbol? SymbolAt(Position position) => Analysis.SymbolAt(Document.OffsetOf(position));

    /// <summary>The protocol's form of a location, or null for one in the compiler's own library.</summary>
    public object? Locate(SourceLocation? location) =>
        location is not null && Snapshot.Find(location.File) is { } document
            ? new { uri = document.Uri, range = document.RangeOf(location) }
            : null;
}
