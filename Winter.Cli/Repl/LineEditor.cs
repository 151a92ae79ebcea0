using PrettyPrompt;
using PrettyPrompt.Completion;
using PrettyPrompt.Consoles;
using PrettyPrompt.Documents;
using Winter.Cli.Output;

namespace Winter.Cli.Repl;

/// <summary>Feeds a REPL from the keyboard, with editing, history and completion.</summary>
internal sealed class LineEditor(ReplLoop loop) : PromptCallbacks
{
    private bool isMenuOpen;

    public static ExitCode Feed(ReplLoop loop, Terminal terminal)
    {
        terminal.Out.WriteLine("Winter. Type :help for help, and :quit or Ctrl+D to leave.");
        var keys = new KeyBindings(triggerCompletionList: new(new KeyPressPattern(ConsoleKey.Tab)));
        var prompt = new Prompt(UserFolder.PathOf("history"), new LineEditor(loop), configuration: new(keys));
        while (!loop.HasEnded)
        {
            if (prompt.ReadLineAsync().GetAwaiter().GetResult() is { IsSuccess: true } entry)
            {
                loop.Answer(entry.Text);
            }
        }

        prompt.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return ExitCode.Done;
    }

    /// <summary>
    /// Enter starts a new line within unfinished input, unless the line is blank. A second Tab takes a completion.
    /// </summary>
    protected override Task<KeyPress> TransformKeyPressAsync(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) =>
        Task.FromResult(keyPress.ConsoleKeyInfo switch
        {
            { Key: ConsoleKey.Tab } when isMenuOpen => Enter(shift: false),
            { Key: ConsoleKey.Enter, Modifiers: 0 } when !isMenuOpen && GoesOn(text) => Enter(shift: true),
            _ => keyPress,
        });

    protected override Task CompletionWindowOpenedAsync(string text, int caret, CancellationToken cancellationToken) =>
        Task.FromResult(isMenuOpen = true);

    protected override Task CompletionWindowClosedAsync(string text, int caret, CancellationToken cancellationToken) =>
        Task.FromResult(isMenuOpen = false);

    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks() =>
    [
        (new(ConsoleModifiers.Control, ConsoleKey.D),
            (text, _, _) => Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult(":quit", null) : null)),
    ];

    /// <summary>
    /// A menu that opened by itself would take the Enter that was meant to submit. Tab opens it.
    /// </summary>
    protected override Task<bool> ShouldOpenCompletionWindowAsync(
        string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) =>
        Task.FromResult(false);

    protected override Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(
        string text, int caret, TextSpan spanToBeReplaced, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyList<CompletionItem>>([.. loop.Names.Select(name => new CompletionItem(name))]);

    private static bool GoesOn(string text) => !text.TrimEnd(' ').EndsWith('\n') && !ReplLoop.IsComplete(text);

    private static KeyPress Enter(bool shift) =>
        new(new ConsoleKeyInfo('\n', ConsoleKey.Enter, shift, alt: false, control: false));
}
