namespace Winter.Cli.LanguageServer;

// The parts of the Language Server Protocol that the server reads. What it writes is spelled out where it is made.

/// <summary>Both count from zero, and <paramref name="Character"/> counts UTF-16 code units.</summary>
internal sealed record Position(int Line, int Character);

internal sealed record TextRange(Position Start, Position End);

internal sealed record TextEdit(TextRange Range, string NewText);

internal sealed record DocumentId(string Uri, int? Version = null, string? Text = null);

internal sealed record WorkspaceFolder(string Uri);

internal sealed record FolderChange(WorkspaceFolder[] Added, WorkspaceFolder[] Removed);

/// <summary>Without a range, the text is the whole document.</summary>
internal sealed record ContentChange(TextRange? Range, string Text);

internal sealed record ReferenceContext(bool IncludeDeclaration);

internal sealed record InitializeParams(string? RootUri, WorkspaceFolder[]? WorkspaceFolders);

internal sealed record FolderParams(FolderChange Event);

internal sealed record DocumentParams(DocumentId TextDocument);

internal sealed record ChangeParams(DocumentId TextDocument, ContentChange[] ContentChanges);

internal sealed record PositionParams(DocumentId TextDocument, Position Position);

internal sealed record RangeParams(DocumentId TextDocument, TextRange Range);

internal sealed record ReferenceParams(DocumentId TextDocument, Position Position, ReferenceContext? Context);

internal sealed record RenameParams(DocumentId TextDocument, Position Position, string NewName);

internal sealed record SymbolParams(string Query);

/// <summary>The protocol's numbers.</summary>
internal static class Protocol
{
    public const int IncrementalSync = 2;
    public const int InvalidRequest = -32600;
    public const int ContentModified = -32801;
    public const int RequestFailed = -32803;
    public const int ErrorSeverity = 1;
    public const int WarningSeverity = 2;
    public const int HintSeverity = 4;
    public const int TypeHint = 1;

    public static int CompletionKind(WinterSymbolKind kind) => kind switch
    {
        WinterSymbolKind.Function => 3,
        WinterSymbolKind.Field => 5,
        WinterSymbolKind.Variable => 6,
        WinterSymbolKind.Namespace => 9,
        WinterSymbolKind.Keyword => 14,
        WinterSymbolKind.Case => 20,
        WinterSymbolKind.Constant => 21,
        WinterSymbolKind.Type => 22,
        _ => 25,
    };

    public static int SymbolKind(WinterSymbolKind kind) => kind switch
    {
        WinterSymbolKind.Namespace => 3,
        WinterSymbolKind.Field => 8,
        WinterSymbolKind.Function => 12,
        WinterSymbolKind.Constant => 14,
        WinterSymbolKind.Case => 22,
        WinterSymbolKind.Type => 23,
        _ => 13,
    };
}
