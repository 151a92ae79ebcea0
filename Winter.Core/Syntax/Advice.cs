namespace Winter.Syntax;

/// <summary>Recognises habits from other languages, and says how Winter puts the same thing.</summary>
internal static class Advice
{
    private const string FunctionForm = "a function is defined as `def name(float x) float : body`";

    /// <summary>A note for an unexpected token, if there is one to give.</summary>
    /// <param name="before">The tokens of the definition before the one that was not expected.</param>
    /// <param name="found">That token.</param>
    public static string? For(List<Token> before, Token found) => (before, found.Kind) switch
    {
        ([.., { Text: "return" }], _) => "there is no `return`: the body of a function is one expression",
        ([.., { Kind: TokenKind.Star }], TokenKind.Star) => "write a power as `pow(x, y)`",
        ([], TokenKind.Let) => "a constant needs no `let`: write `NAME = value`",
        ([], TokenKind.Fn) or ([{ IsName: true }, { IsName: true }], TokenKind.OpenParen) => FunctionForm,
        ([{ Kind: TokenKind.Def }, ..], TokenKind.OpenBrace or TokenKind.Assign or TokenKind.Arrow)
            when !before.Exists(token => token.Kind == TokenKind.Colon) => FunctionForm,
        ([.., { IsOpener: true } or { Kind: TokenKind.Comma }, { IsName: true }], TokenKind.Colon) =>
            "a type comes before its name, as in `float x`",
        ([{ Kind: TokenKind.Extern }, ..], TokenKind.Colon) => "an `extern def` has a return type and no body",
        ([_, _, _, ..] and [.., { IsName: true } or { IsCloser: true } or { IsLiteral: true }], TokenKind.Assign) =>
            "`==` compares two values",
        (_, _) when found.Text is "and" or "or" => "the logical operators are `&&`, `||` and `!`",
        (_, _) when found.Text is "elif" or "elsif" or "elseif" => "write `else if`",
        _ => null,
    };
}
