namespace Winter.Syntax;

internal enum DefinitionKind
{
    None,
    Function,
    Extern,
    Constant,
    Struct,
    Data,
    Enum,
    Alias,
    Class,
    Import,
    Literals,
    Namespace,
}

/// <summary>
/// Says which definition starts at a token. Apart from <c>def</c>, each keyword may instead be the name or the type
/// of a constant.
/// </summary>
internal static class DefinitionStart
{
    public static DefinitionKind At(Token token) => token.Kind switch
    {
        TokenKind.Def => DefinitionKind.Function,
        _ when !token.IsName => DefinitionKind.None,
        _ when token.Next.Kind is TokenKind.Assign or TokenKind.Error => DefinitionKind.Constant,
        TokenKind.Extern when token.Next.Kind == TokenKind.Def => DefinitionKind.Extern,
        TokenKind.Data when !IsTypeOfConstant(token) => DefinitionKind.Data,
        TokenKind.Type when !IsTypeOfConstant(token) => DefinitionKind.Alias,
        TokenKind.Struct when !PrecedesBinding(token) => DefinitionKind.Struct,
        TokenKind.Enum when !PrecedesBinding(token) || ListsMembers(token) => DefinitionKind.Enum,
        TokenKind.Import when !PrecedesBinding(token) => DefinitionKind.Import,
        TokenKind.Namespace when !PrecedesBinding(token) => DefinitionKind.Namespace,
        TokenKind.Name when token is { Text: "literals", Next.Text: "float" or "double" } && !PrecedesBinding(token) =>
            DefinitionKind.Literals,
        TokenKind.Name when DefinesClass(token) => DefinitionKind.Class,
        _ => token.StartsTypedName ? DefinitionKind.Constant : DefinitionKind.None,
    };

    private static bool PrecedesBinding(Token word) =>
        word.Next.Kind is TokenKind.ColonColon or TokenKind.Less
        || (word.Next.IsName && word.Next.Next.Kind == TokenKind.Assign);

    /// <summary><c>class c = make(1)</c> is a constant in a program that has a type called <c>class</c>.</summary>
    private static bool DefinesClass(Token word) =>
        word is { Text: "class", Next: { IsName: true, Next: { Kind: TokenKind.Assign, Next: var first } } }
        && (first.Kind == TokenKind.Bar || first.StartsTypeQuery || (first.IsName && !first.Next.IsOpener))
        && !word.State.OwnWords.HasFlag(OwnWords.ClassType);

    /// <summary><c>enum Mode = Flat | Smooth</c> is no constant, but a slip that is best reported as an enum.</summary>
    private static bool ListsMembers(Token word) =>
        word.Next.Next is { Kind: TokenKind.Assign, Next: { IsName: true, Next.Kind: TokenKind.Bar } };

    /// <summary><c>data d = data(1)</c> is a constant in a program that has a struct called <c>data</c>.</summary>
    private static bool IsTypeOfConstant(Token word)
    {
        if (!PrecedesBinding(word))
        {
            return false;
        }

        var value = word.Next.Next.Next;
        return !word.Next.IsName || value.Kind == word.Kind || (word.State.IsStruct(word.Kind) && !IsNoValue(value));
    }

    /// <summary>Whether this can only be cases, or a type with arguments, and not the value of a struct.</summary>
    private static bool IsNoValue(Token first) => first.Next.Kind switch
    {
        TokenKind.Bar => true,
        TokenKind.OpenParen => first.Next.Next is { Kind: TokenKind.Name, Next.Kind: TokenKind.Name },
        TokenKind.Less => first.Text is "array" or "varray" or "vector" or "tuple" or "function",
        _ => first.Kind == TokenKind.Bar,
    };
}
