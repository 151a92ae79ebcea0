using System.Text;
using System.Threading.Channels;
using Nerdbank.Streams;
using Newtonsoft.Json.Linq;
using StreamJsonRpc;
using Winter.Cli.LanguageServer;
using Winter.Cli.Sources;

namespace Winter.Tests.Editors;

/// <summary>A client of a language server in this process, with a folder for its workspace.</summary>
internal sealed class TestEditor : IDisposable
{
    /// <summary>Far more than any answer takes on a busy machine.</summary>
    private static readonly TimeSpan HangsAfter = TimeSpan.FromMinutes(2);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("winter é%20");
    private readonly Channel<JToken> published = Channel.CreateUnbounded<JToken>();
    private readonly Stream stream;
    private readonly Server server;
    private readonly JsonRpc connection;
    private int version;

    public TestEditor()
    {
        (stream, var other) = FullDuplexStream.CreatePair();
        server = new Server(other, other, TextWriter.Synchronized(Log), new LanguageFlags(null, null, false, false));
        Served = server.RunAsync();
        connection = new JsonRpc(new HeaderDelimitedMessageHandler(stream, LenientMessageHandler.CreateFormatter()));
        Action<JToken> publish = found => published.Writer.TryWrite(found);
        connection.AddLocalRpcMethod(
            publish.Method, publish.Target,
            new("textDocument/publishDiagnostics") { UseSingleObjectParameterDeserialization = true });
        connection.StartListening();
        _ = AskAsync("initialize", new { rootUri = UriOf("") });
    }

    public StringWriter Log { get; } = new();

    public Task<bool> Served { get; }

    public string UriOf(string file) => Document.OfFile(new WinterSource(Path.Combine(folder.FullName, file), "")).Uri;

    public void Save(string file, string text) => File.WriteAllText(Path.Combine(folder.FullName, file), text);

    public Task OpenAsync(string file, string text) =>
        TellAsync("textDocument/didOpen", new { textDocument = new { uri = UriOf(file), version = ++version, text } });

    public Task EditAsync(string file, TextRange range, string text) => TellAsync(
        "textDocument/didChange",
        new ChangeParams(new(UriOf(file), ++version), [new(range, text)]));

    public Task TellAsync(string method, object? parameters = null) =>
        connection.NotifyWithParameterObjectAsync(method, parameters);

    public Task<JToken> AskAsync(string method, object? parameters = null) =>
        connection.InvokeWithParameterObjectAsync<JToken>(method, parameters).WaitAsync(HangsAfter);

    public Task<JToken> AskAsync(string method, string file, int line = 0, int character = 0, string? newName = null) =>
        AskAsync($"textDocument/{method}", new
        {
            textDocument = new { uri = UriOf(file) },
            position = new Position(line, character),
            range = new TextRange(new(line, character), new(int.MaxValue, 0)),
            newName,
        });

    public async Task SendRawAsync(string text)
    {
        await AskAsync("workspace/symbol", new { query = "all that came before has been sent" });
        await stream.WriteAsync(Encoding.Latin1.GetBytes(text));
        await stream.FlushAsync();
    }

    /// <summary>Waits for diagnostics of a file that pass a test.</summary>
    public async Task<JArray> DiagnosticsAsync(string file, Func<JArray, bool>? wanted = null)
    {
        while (true)
        {
            var next = await published.Reader.ReadAsync().AsTask().WaitAsync(HangsAfter);
            if ((string?)next["uri"] == UriOf(file) && next["diagnostics"] is JArray found
                && wanted?.Invoke(found) != false)
            {
                return found;
            }
        }
    }

    public void Dispose()
    {
        connection.Dispose();
        server.Dispose();
        folder.Delete(recursive: true);
    }
}
