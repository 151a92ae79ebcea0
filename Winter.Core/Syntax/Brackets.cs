namespace Winter.Syntax;

/// <summary>
/// Pairs brackets before parsing, so that the grammar can look past a group in one step, and recovery can skip one.
/// </summary>
internal static class Brackets
{
    public static void Pair(Token first)
    {
        var open = new Stack<Token>();

        // Only a namespace can hold a `def`, so any other bracket that is open there will never close. The braces
        // of namespaces are the lowest on the stack.
        int namespaces = 0;
        bool inNamespaceHeader = false;
        for (var token = first; token.Kind != TokenKind.End; token = token.Next)
        {
            if (token.IsOpener)
            {
                bool opensNamespace = inNamespaceHeader && token.Kind == TokenKind.OpenBrace;
                namespaces += opensNamespace && open.Count == namespaces ? 1 : 0;
                open.Push(token);
            }
            else if (token.IsCloser)
            {
                Close(open, token);
                namespaces = Math.Min(namespaces, open.Count);
            }
            else if (token.Kind == TokenKind.Def)
            {
                while (open.Count > namespaces)
                {
                    open.Pop();
                }
            }
            else if (open.TryPeek(out var opener))
            {
                opener.HoldsComma |= token.Kind == TokenKind.Comma;
                opener.OpensArms |= token.Kind == TokenKind.FatArrow && opener.Kind == TokenKind.OpenBrace;
            }

            inNamespaceHeader = token.Kind == TokenKind.Namespace
                || (inNamespaceHeader && !token.IsOpener && token.Kind is not (TokenKind.Def or TokenKind.Assign));
        }
    }

    public static TokenKind CloserOf(TokenKind opener) => opener switch
    {
        TokenKind.OpenParen => TokenKind.CloseParen,
        TokenKind.OpenBracket => TokenKind.CloseBracket,
        TokenKind.OpenBrace => TokenKind.CloseBrace,
        _ => TokenKind.Greater,
    };

    /// <summary>A <c>}</c> abandons any other brackets that are open within its braces.</summary>
    private static void Close(Stack<Token> open, Token closer)
    {
        while (closer.Kind == TokenKind.CloseBrace && open.TryPeek(out var inner) && inner.Kind != TokenKind.OpenBrace)
        {
            open.Pop();
        }

        if (open.TryPeek(out var opener) && CloserOf(opener.Kind) == closer.Kind)
        {
            open.Pop().Closer = closer;
        }
    }
}
