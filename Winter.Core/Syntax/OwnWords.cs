namespace Winter.Syntax;

/// <summary>
/// Which of the words <c>use</c>, <c>class</c>, <c>typeof</c> and <c>baseof</c> a source gives to its own types and
/// functions. Where such a word could be read both ways, the source's own meaning wins.
/// </summary>
internal sealed class OwnWords
{
    private HashSet<string>? types;
    private HashSet<string>? functions;

    /// <summary>Notes the name after a token, if the token starts a definition.</summary>
    public void Note(Token token)
    {
        // A class may end in `struct`, and the next definition start with `class`.
        if (token.Kind is TokenKind.Struct or TokenKind.Data or TokenKind.Enum or TokenKind.Type
            && !token.Next.Next.IsName)
        {
            AddType(token.Next);
        }
        else if (token.Kind == TokenKind.Def && IsContextual(token.Next))
        {
            (functions ??= []).Add(token.Next.Text.ToString());
        }
    }

    public void AddType(Token name)
    {
        if (IsContextual(name))
        {
            (types ??= []).Add(name.Text.ToString());
        }
    }

    public bool IsType(Token word) => types?.Contains(word.Text.ToString()) ?? false;

    public bool IsFunction(Token word) => functions?.Contains(word.Text.ToString()) ?? false;

    private static bool IsContextual(Token word) => word.Text is "use" or "class" or "typeof" or "baseof";
}
