namespace Winter.Syntax;

/// <summary>
/// The contextual words that a program, its library or its host gives to types and functions. Where such a word could
/// be read both ways, that meaning wins.
/// </summary>
[Flags]
internal enum OwnWords
{
    None = 0,
    UseType = 1,
    ClassType = 2,
    TypeOfFunction = 4,
    BaseOfFunction = 8,
}

internal static class OwnWord
{
    public static OwnWords OfType(ReadOnlySpan<char> name) => name switch
    {
        "use" => OwnWords.UseType,
        "class" => OwnWords.ClassType,
        _ => OwnWords.None,
    };

    public static OwnWords OfFunction(ReadOnlySpan<char> name) => name switch
    {
        "typeof" => OwnWords.TypeOfFunction,
        "baseof" => OwnWords.BaseOfFunction,
        _ => OwnWords.None,
    };

    public static OwnWords DefinedFrom(Token first)
    {
        var words = OwnWords.None;
        for (var token = first; token.Kind != TokenKind.End; token = token.Next)
        {
            words |= DefinedBy(token);
        }

        return words;
    }

    /// <summary>The word that a token defines. The <c>struct</c> that ends a class defines none.</summary>
    private static OwnWords DefinedBy(Token token) => token.Kind switch
    {
        TokenKind.Struct or TokenKind.Data or TokenKind.Enum or TokenKind.Type when !token.Next.Next.IsName =>
            OfType(token.Next.Text),
        TokenKind.Def => OfFunction(token.Next.Text),
        _ => OwnWords.None,
    };
}
