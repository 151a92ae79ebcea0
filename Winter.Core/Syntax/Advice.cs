namespace Winter.Syntax;

/// <summary>Recognises habits from other languages, and says how Winter puts the same thing.</summary>
internal static class Advice
{
    private const string FunctionForm = "a function is defined as `def name(float x) float : body`";
    private const string Logic = "the logical operators are `&&`, `||` and `!`";
    private const string LambdaForm = @"a lambda is written `\(x) -> body`";
    private const string LoopForm = "a loop names its state, as in `loop s = 0 for i in 0..n : s + i`";
    private const string IfForm = "a choice is written `if c then a else b`";
    private const string MatchForm = "a match is written `match n { 0 => a, else => b }`";
    private const string DataForm = "a sum type is defined as `data Shape = Circle(float radius) | Empty`";
    private const string NoCasts = "there are no casts: convert with `truncateToInt(x)`, `toFloat(x)` or `toDouble(x)`";
    private const string NoAssignment = "nothing is ever assigned: give the new value a new name with `let`";

    /// <summary>A note for an unexpected token, if there is one to give.</summary>
    /// <param name="before">The tokens of the definition before the one that was not expected.</param>
    /// <param name="found">That token.</param>
    public static string? For(List<Token> before, Token found) =>
        ForType(before, found) ?? ForDefinition(before, found) ?? ForArm(before, found) ?? ForConstruct(before, found)
        ?? ForAssignment(before, found) ?? ForOperator(before, found);

    private static string? ForType(List<Token> before, Token found) => (before, found.Kind) switch
    {
        (_, TokenKind.Colon) => null,
        ([{ Kind: TokenKind.Data }, ..], _) or ([{ Kind: TokenKind.Type }, ..], TokenKind.Bar) => DataForm,
        ([{ Kind: TokenKind.Enum }, ..], TokenKind.OpenParen) => DataForm,
        ([{ Kind: TokenKind.Enum }, _], _) => "an enum is defined as `enum Mode { Flat, Smooth }`",
        ([{ Kind: TokenKind.Struct }, ..], TokenKind.Def) when found.Span.ToLocation().Column > 1 =>
            "a struct holds only fields; define the function outside, and `x.f(y)` still calls it",
        ([{ Kind: TokenKind.Struct }, ..], TokenKind.Assign) => "a field has a type and a name, and no default value",
        ([{ Kind: TokenKind.Struct }, .., { Kind: TokenKind.Comma }, _], _) => "each field has a type of its own",
        ([{ Kind: TokenKind.Def }, _, { IsOpener: true }], TokenKind.OpenParen) =>
            "a tuple's type is written `tuple<int, float>`",
        ([{ Kind: TokenKind.Def }, _, { IsOpener: true }, _], TokenKind.Arrow) =>
            "a function's type is written `function<int, bool>`, with the result last",
        _ => null,
    };

    private static string? ForDefinition(List<Token> before, Token found) => (before, found.Kind) switch
    {
        ([{ Text: "using" or "include" }, ..], _) => "another file is read with `import \"name\"`",
        ([], TokenKind.Let) => "a constant needs no `let`: write `NAME = value`",
        ([], TokenKind.Fn) or ([{ IsName: true }, { IsName: true }], TokenKind.OpenParen) => FunctionForm,
        ([{ Kind: TokenKind.Def }, ..], TokenKind.OpenBrace or TokenKind.Assign or TokenKind.Arrow)
            when !before.Exists(token => token.Kind == TokenKind.Colon) => FunctionForm,
        ([{ Kind: TokenKind.Import }], TokenKind.String) => "an import belongs in a file, not in an expression",
        ([{ Kind: TokenKind.Import }, ..], _) => "the path goes in quotes, as in `import \"std/noise\"`",
        ([.., { Kind: TokenKind.With }, { IsOpener: true }, { IsName: true }], TokenKind.Colon) =>
            "a field is replaced as in `p with { x = 1 }`",
        ([.., { IsOpener: true } or { Kind: TokenKind.Comma }, { IsName: true }], TokenKind.Colon) =>
            "a type comes before its name, as in `float x`",
        ([{ Kind: TokenKind.Extern }, ..], TokenKind.Colon) => "an `extern def` has a return type and no body",
        ([.., { IsName: true }], TokenKind.OpenBracket) when !before.Exists(token => token.Kind == TokenKind.Colon) =>
            "an array's type is written `array<int, 4>`, or `varray<int>` for any length",
        _ => null,
    };

    private static string? ForArm(List<Token> before, Token found) => (before, found.Kind) switch
    {
        (_, TokenKind.With) when before.Exists(token => token.Kind == TokenKind.Match) => MatchForm,
        (_, TokenKind.OpenBrace) when before.Exists(token => token.Text is "switch") => MatchForm,
        _ when !before.Exists(token => token.OpensArms && !(token.Closer?.Start < found.Start)) => null,
        ([.., { Text: "case" }], _) => MatchForm,
        ([.., { IsOpener: true } or { Kind: TokenKind.Comma }, { Text: "int" or "float" or "double" or "string" }],
            TokenKind.Name) => "a name in a pattern takes no type",
        (_, TokenKind.Arrow or TokenKind.If or TokenKind.Bar or TokenKind.DotDot or TokenKind.Colon) =>
            "an arm is one pattern, `=>` and a value, with a comma before the next",
        _ => null,
    };

    private static string? ForConstruct(List<Token> before, Token found) => (before, found.Kind) switch
    {
        ([.., { Text: "return" }], _) => "there is no `return`: the body of a function is one expression",
        ([.., { Kind: TokenKind.Let }], TokenKind.OpenParen) => "names take a tuple apart as in `let a, b = pair`",
        ([.., { Kind: TokenKind.Let }], TokenKind.Def) => @"a local function is a lambda: `let f = \(x) -> body`",
        (_, TokenKind.Comma) when IsOpen(before, TokenKind.Let, TokenKind.In) && found.Next.StartsBinding =>
            "bindings need no commas between them",
        ([.., { Kind: TokenKind.Backslash } or { Text: "lambda" }], _) => LambdaForm,
        ([.., { Text: "new" }], _) => "there is no `new`: a struct is made by calling its name",
        (_, TokenKind.For or TokenKind.While) when before is [.., { Kind: TokenKind.Loop }] => LoopForm,
        (_, TokenKind.If) => IfForm,
        (_, TokenKind.Colon) when IsOpen(before, TokenKind.If, TokenKind.Then) => IfForm,
        (_, TokenKind.FatArrow) when !before.Exists(token => token.OpensArms) => LambdaForm,
        ([.., { Kind: TokenKind.For or TokenKind.While }], _) when !before.Exists(IsLoop) => LoopForm,
        (_, _) when found.Text is "elif" or "elsif" or "elseif" => "write `else if`",
        (_, TokenKind.OpenBrace) when before.Exists(IsLoop) => LoopForm,
        (_, TokenKind.OpenBrace) when IsOpen(before, TokenKind.If, TokenKind.Else) =>
            "there are no blocks: write `if c then a else b`",
        ([_, _, _, _, .., { IsName: true } name], TokenKind.OpenBrace) when char.IsUpper(name.Text[0]) =>
            "a struct is made by calling its name, with a value for each field in order",
        (_, TokenKind.Def or TokenKind.End or TokenKind.In)
            when IsOpen(before, TokenKind.Then, TokenKind.Else) && before[^1].Kind != TokenKind.Then =>
            "an `if` gives a value, so it always has an `else`",
        _ => null,
    };

    private static string? ForAssignment(List<Token> before, Token found) => (before, found.Kind) switch
    {
        ([.., { Kind: TokenKind.Plus }], TokenKind.Plus) => NoAssignment,
        ([.., { Kind: >= TokenKind.Plus and <= TokenKind.Percent }], TokenKind.Assign) => NoAssignment,
        (_, _) when found is { IsName: true, Next.Kind: TokenKind.Plus or TokenKind.Minus or TokenKind.Star }
            && found.Next.Touches(TokenKind.Assign) => NoAssignment,
        (_, not TokenKind.Assign) => null,
        ([.., { Kind: TokenKind.Colon }, { IsName: true }], _) => before.Exists(IsLoop)
            ? "the body of a loop is its next state, and assigns nothing"
            : "a local name is given as in `let y = value in body`",
        ([.., { Kind: TokenKind.Colon }, _, { Kind: TokenKind.Dot }, _], _) =>
            "nothing is ever assigned: `p with { x = 1 }` makes a changed copy",
        ([.., { Kind: TokenKind.Name }, { Kind: TokenKind.OpenParen }, { IsName: true }], _) =>
            "arguments have no names; `==` compares two values",
        ([_, _, _, ..] and [.., { IsName: true } or { IsCloser: true } or { IsLiteral: true }], _) =>
            "`==` compares two values",
        _ => null,
    };

    private static string? ForOperator(List<Token> before, Token found) => (before, found.Kind) switch
    {
        ([.., { Kind: TokenKind.Star }], TokenKind.Star) => "write a power as `pow(x, y)`",
        ([.., { Kind: TokenKind.Less }], TokenKind.Greater) when !found.FollowsSpace => "`!=` tests for inequality",
        ([.., { Kind: TokenKind.EqualEqual or TokenKind.BangEqual }], TokenKind.Assign) => "write `==` or `!=`",
        ([.., { Kind: TokenKind.DotDot }], TokenKind.Assign) => "a range leaves out its end: write `0..n + 1`",
        (_, _) when found.Text is "mod" or "div" => "`%` gives a remainder, and `/` divides",
        (_, _) when found.Text is "as" => NoCasts,
        ([{ Text: "and" or "or" }, ..] or [.., { Text: "not" }], _) => Logic,
        (_, _) when found.Text is "and" or "or" => Logic,
        ([.., { Kind: TokenKind.OpenParen }, { Text: "int" or "float" or "double" }, { IsCloser: true }], _) =>
            NoCasts,
        ([.., { IsName: true } or { IsCloser: true }], TokenKind.Number) when found.Text[0] == '.' =>
            "a tuple's element is read as in `pair[0]`",
        _ => null,
    };

    private static bool IsLoop(Token token) => token is { Kind: TokenKind.Loop, IsKeyword: true };

    private static bool IsOpen(List<Token> before, TokenKind opener, TokenKind closer) =>
        before.Count(token => token.Kind == opener) > before.Count(token => token.Kind == closer);
}
