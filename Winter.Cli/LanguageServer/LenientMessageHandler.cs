using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Nerdbank.Streams;
using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;
using StreamJsonRpc;
using StreamJsonRpc.Protocol;

namespace Winter.Cli.LanguageServer;

/// <summary>
/// Frames messages with a <c>Content-Length</c> header. The library's own handler drops the connection at the first
/// bad header or bad JSON, where this one goes on with the next message.
/// </summary>
internal sealed partial class LenientMessageHandler(Stream input, Stream output, TextWriter log)
    : StreamMessageHandler(output, new BufferedStream(input), CreateFormatter())
{
    /// <summary>Far more than the longest source takes as JSON.</summary>
    private const int MaxMessageBytes = 64 << 20;

    private const int MaxHeaderBytes = 4096;

    /// <summary>Json.NET is the formatter that lets a document hold half of a surrogate pair.</summary>
    public static JsonMessageFormatter CreateFormatter() => new()
    {
        JsonSerializer =
        {
            ContractResolver = new DefaultContractResolver { NamingStrategy = new CamelCaseNamingStrategy() },
            NullValueHandling = NullValueHandling.Ignore,
        },
    };

    protected override async ValueTask<JsonRpcMessage?> ReadCoreAsync(CancellationToken cancellationToken)
    {
        while (await ReadLengthAsync(cancellationToken) is { } length)
        {
            byte[] body = new byte[length];
            if (await ReceivingStream!.ReadAtLeastAsync(body, length, false, cancellationToken) < length)
            {
                break;
            }

            try
            {
                // The server asks nothing, and the library hangs up on an answer that it did not ask for.
                if (Formatter.Deserialize(new ReadOnlySequence<byte>(body)) is JsonRpcRequest request)
                {
                    return request;
                }
            }
            catch (Exception problem) when (problem is not OutOfMemoryException)
            {
                await log.WriteLineAsync($"winter: a message was not understood: {problem.Message}");
            }
        }

        return null;
    }

    protected override async ValueTask WriteCoreAsync(JsonRpcMessage content, CancellationToken cancellationToken)
    {
        using var body = new Sequence<byte>();
        Formatter.Serialize(body, content);
        byte[] header = Encoding.ASCII.GetBytes(FormattableString.Invariant($"Content-Length: {body.Length}\r\n\r\n"));

        // Half a message would spoil all that follow it.
        await SendingStream!.WriteAsync(
            (byte[])[.. header, .. body.AsReadOnlySequence.ToArray()], CancellationToken.None);
    }

    [GeneratedRegex(@"Content-Length: *([0-9]{1,9}) *\r?\n", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex LengthHeader();

    /// <summary>
    /// Reads up to the blank line after a header that has a length. Gives null at the end of the input.
    /// </summary>
    private async Task<int?> ReadLengthAsync(CancellationToken cancellation)
    {
        var header = new StringBuilder();
        byte[] next = new byte[1];
        while (await ReceivingStream!.ReadAsync(next, cancellation) == 1)
        {
            header.Remove(0, header.Length > 2 * MaxHeaderBytes ? MaxHeaderBytes : 0).Append((char)next[0]);
            if (next[0] == '\n' && header.ToString() is ([.., '\n', '\n'] or [.., '\n', '\r', '\n']) and var text)
            {
                if (LengthHeader().Match(text) is { Success: true, Groups: [_, var digits] }
                    && int.Parse(digits.Value, CultureInfo.InvariantCulture) is <= MaxMessageBytes and var length)
                {
                    return length;
                }

                header.Clear();
            }
        }

        return null;
    }
}
