using System.CommandLine;
using Winter.Cli.LanguageServer;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.Commands;

internal sealed class LspCommand : ToolCommand
{
    public LspCommand()
        : base("lsp", "Serve an editor, by the Language Server Protocol on stdin and stdout.", "winter lsp") =>
        AcceptsSwitch("--stdio", "Changes nothing; some editors always pass it");

    public override ExitCode Run(ParseResult line, LanguageFlags flags, Terminal terminal)
    {
        using var server = new Server(StandardStreams.OpenInput(), Console.OpenStandardOutput(), terminal.Error, flags);
        return server.RunAsync().GetAwaiter().GetResult() ? ExitCode.Done : ExitCode.Failed;
    }
}
