using Winter.Text;

namespace Winter.Syntax;

/// <summary>A habit from another language.</summary>
/// <param name="WinterWay">How Winter puts the same thing.</param>
/// <param name="IsForm">Whether it shapes the text that follows, so that further errors would only repeat it.</param>
internal sealed record Habit(string WinterWay, bool IsForm);

/// <summary>Recognises habits from other languages, and says how Winter puts the same thing.</summary>
internal static class Advice
{
    private const string FunctionForm = "a function is defined as `def name(float x) float : body`";
    private const string Logic = "the logical operators are `&&`, `||` and `!`";
    private const string LambdaForm = @"a lambda is written `\(x) -> body`";
    private const string LoopForm = "a loop names its state, as in `loop s = 0 for i in 0..n : s + i`";
    private const string WhileForm = "a loop names its state, as in `loop x = 1 while x < n : x * 2`";
    private const string IfForm = "a choice is written `if c then a else b`";
    private const string MatchForm = "a match is written `match n { 0 => a, else => b }`";
    private const string ArmForm = "an arm is one pattern, `=>` and a value, with a comma before the next";
    private const string DataForm = "a sum type is defined as `data Shape = Circle(float radius) | Empty`";
    private const string EnumForm = "an enum is defined as `enum Mode { Flat, Smooth }`";
    private const string FieldsForm = "a struct is defined as `struct Point { float x, float y }`, with no methods";
    private const string LocalForm = "a local name is given as in `let y = value in body`";
    private const string ArrayForm = "an array's type is written `array<int, 4>`, or `varray<int>` for any length";
    private const string TupleForm = "a tuple's type is written `tuple<int, float>`";
    private const string SignatureForm = "a function's type is written `function<int, bool>`, with the result last";
    private const string PartsForm = "names take a tuple apart as in `let a, b = pair`";
    private const string TypeFirst = "a type comes before its name, as in `float x`";
    private const string NoBlocks = "there are no blocks: write `if c then a else b`";
    private const string NoBraces = "a struct is made by calling its name, and an array is written `[1, 2]a`";
    private const string NoCasts = "there are no casts: convert with `truncateToInt(x)`, `toFloat(x)` or `toDouble(x)`";
    private const string NoModes = "a parameter is a type and a name; several results are returned as a tuple `(a, b)`";
    private const string NoReturn = "there is no `return`: the body of a function is one expression";
    private const string NoStatements = "there are no statements: a function's result follows the `in` of its `let`";
    private const string NoAssignment = "nothing is ever assigned: a `let` binds the name again, as in `x = x + 1`";
    private const string NextState =
        "nothing is ever assigned: the body of a loop is its next state, as in `loop s = 0 for i in 0..n : s + i`";

    private static readonly string[] Forms =
    [
        FunctionForm, LambdaForm, LoopForm, WhileForm, IfForm, MatchForm, ArmForm, DataForm, EnumForm, FieldsForm,
        LocalForm, ArrayForm, TupleForm, SignatureForm, PartsForm, TypeFirst, NoBlocks, NoBraces, NoModes, NoStatements,
        NextState,
    ];

    /// <summary>The habit that explains an unexpected token, if one does.</summary>
    /// <param name="before">The tokens of the definition before the one that was not expected.</param>
    /// <param name="found">That token.</param>
    public static Habit? For(Token[] before, Token found)
    {
        string? way = ForStatement(before, found);
        way ??= found.Kind == TokenKind.Error ? null
            : ForQualifier(before, found) ?? ForType(before, found) ?? ForDefinition(before, found)
                ?? ForArm(before, found) ?? ForConstruct(before, found) ?? ForAssignment(before, found)
                ?? ForOperator(before, found);
        return way is null ? null : new Habit(way, Forms.Any(form => way.EndsWith(form, StringComparison.Ordinal)));
    }

    /// <summary>C's loops read as calls, up to the first thing in their brackets that is no argument.</summary>
    private static string? ForStatement(Token[] before, Token found)
    {
        var word = before.Append(found).LastOrDefault(token => token.Kind is TokenKind.For or TokenKind.While
            && token.Next.Kind == TokenKind.OpenParen && !(token.Next.Closer?.Next.Start < found.Start));
        return (word?.Kind, before) switch
        {
            (TokenKind.For, _) => LoopForm,
            (TokenKind.While, _) when !before.Any(IsLoop) => WhileForm,
            (_, [.., { Text: "do" }]) when found.Kind == TokenKind.OpenBrace => WhileForm,
            _ => null,
        };
    }

    private static string? ForQualifier(Token[] before, Token found)
    {
        // The word and a type pass for a variable, or for a body and the type of a constant.
        var word = before.TakeLast(2).LastOrDefault(token => token.Next.IsName && token.Text
            is "const" or "var" or "val" or "auto" or "mut" or "static" or "final" or "uniform" or "out" or "inout");
        bool isInParameters = before is [{ Kind: TokenKind.Def }, ..] && !before.Any(IsColon);
        return word?.Text.ToString() switch
        {
            null => found is { Kind: TokenKind.In, Next.StartsTypedName: true } && isInParameters ? NoModes : null,
            _ when isInParameters => NoModes,
            "uniform" => "there is no `uniform`: a value from the host is a parameter, or a constant that it sets",
            var text when before.Any(IsColon) => $"there is no `{text}`: {LocalForm}",
            var text => $"there is no `{text}`: a constant is written `N = 3` or `float N = 3`, and never changes",
        };
    }

    private static string? ForType(Token[] before, Token found) => (before, found.Kind) switch
    {
        ([{ Text: "class" }, { IsName: true }], TokenKind.OpenBrace or TokenKind.Colon) => FieldsForm,
        (_, TokenKind.Colon) => null,
        ([{ Kind: TokenKind.Data }, ..], _) or ([{ Kind: TokenKind.Type }, ..], TokenKind.Bar) => DataForm,
        ([{ Kind: TokenKind.Enum }, ..], TokenKind.OpenParen) => DataForm,
        ([{ Kind: TokenKind.Enum }, _], _) => EnumForm,
        ([{ Kind: TokenKind.Struct }, ..], TokenKind.Def) when found.Span.ToLocation().Column > 1 =>
            "a struct holds only fields; define the function outside, and `x.f(y)` still calls it",
        ([{ Kind: TokenKind.Struct }, ..], TokenKind.Assign) => "a field has a type and a name, and no default value",
        ([{ Kind: TokenKind.Struct }, .., { Kind: TokenKind.Comma }, _], _) => "each field has a type of its own",
        ([{ Kind: TokenKind.Def }, _, { IsOpener: true }], TokenKind.OpenParen) => TupleForm,
        ([{ Kind: TokenKind.Def }, _, { IsOpener: true }, _], TokenKind.Arrow) => SignatureForm,
        _ => null,
    };

    private static string? ForDefinition(Token[] before, Token found) => (before, found.Kind) switch
    {
        ([{ Text: "using" or "include" }, ..], _) => "another file is read with `import \"name\"`",
        ([], TokenKind.Let) => "a constant needs no `let`: write `NAME = value`",
        ([], TokenKind.Fn) or ([{ IsName: true }, { IsName: true }], TokenKind.OpenParen) => FunctionForm,
        ([{ Kind: TokenKind.Def }, ..], TokenKind.OpenBrace or TokenKind.Assign or TokenKind.Arrow)
            when !before.Any(IsColon) => FunctionForm,
        ([{ Kind: TokenKind.Import }], TokenKind.String) => "an import belongs in a file, not in an expression",
        ([{ Kind: TokenKind.Import }, ..], _) => "the path goes in quotes, as in `import \"std/noise\"`",
        ([.., { Kind: TokenKind.With }, { IsOpener: true }, { IsName: true }], TokenKind.Colon) =>
            "a field is replaced as in `p with { x = 1 }`",
        ([.., { IsOpener: true } or { Kind: TokenKind.Comma }, { IsName: true }], TokenKind.Colon) => TypeFirst,
        ([.., { Kind: TokenKind.Let }], _) when found is { IsName: true, Next.Kind: TokenKind.Colon } =>
            found.Next.Touches(TokenKind.Assign) ? LocalForm : TypeFirst,
        ([{ Kind: TokenKind.Extern }, ..], TokenKind.Colon) => "an `extern def` has a return type and no body",
        ([.., { IsName: true }], TokenKind.OpenBracket) when !before.Any(IsColon) => ArrayForm,
        ([.., { IsName: true }, { IsName: true }], TokenKind.OpenBracket) => ArrayForm,
        _ => null,
    };

    private static string? ForArm(Token[] before, Token found) => (before, found.Kind) switch
    {
        (_, TokenKind.With) when before.Any(token => token.Kind == TokenKind.Match) => MatchForm,
        (_, TokenKind.OpenBrace) when before.Any(token => token.Text is "switch") => MatchForm,
        _ when !before.Any(token => token.OpensArms && !(token.Closer?.Start < found.Start)) => null,
        ([.., { Text: "case" }], _) => MatchForm,
        ([.., { IsOpener: true } or { Kind: TokenKind.Comma }, { Text: "int" or "float" or "double" or "string" }],
            TokenKind.Name) => "a name in a pattern takes no type",
        (_, TokenKind.Arrow or TokenKind.If or TokenKind.Bar or TokenKind.DotDot or TokenKind.Colon) => ArmForm,
        _ => null,
    };

    private static string? ForConstruct(Token[] before, Token found) => (before, found.Kind) switch
    {
        ([.., { Text: "return" }], _) => NoReturn,
        _ when found.Text is "return" || before is [.., { Text: "return" }, _] =>
            $"there is no `return`, and {NoStatements}",
        ([.., { Kind: TokenKind.Let }], TokenKind.OpenParen) => PartsForm,
        ([.., { Kind: TokenKind.Let }], TokenKind.Def) => $"a local function is a named lambda, and {LambdaForm}",
        (_, TokenKind.Comma) when IsOpen(before, TokenKind.Let, TokenKind.In) && found.Next.StartsBinding =>
            "bindings need no commas between them",
        ([.., { Kind: TokenKind.Backslash } or { Text: "lambda" }], _) => LambdaForm,
        ([.., { Text: "new" }], _) => "there is no `new`: a struct is made by calling its name",
        (_, TokenKind.For or TokenKind.While) when before is [.., { Kind: TokenKind.Loop }] => LoopForm,
        (_, TokenKind.If) when !IsOpen(before, TokenKind.Then, TokenKind.Else) => IfForm,
        (_, TokenKind.Colon) when IsOpen(before, TokenKind.If, TokenKind.Then) => IfForm,
        (_, TokenKind.FatArrow) when !before.Any(token => token.OpensArms) => LambdaForm,
        ([.., { Kind: TokenKind.For }], _) when !before.Any(IsLoop) => LoopForm,
        ([.., { Kind: TokenKind.While }], _) when !before.Any(IsLoop) => WhileForm,
        (_, _) when found.Text is "elif" or "elsif" or "elseif" => "write `else if`",
        (_, TokenKind.OpenBrace) when before.Any(IsLoop) => LoopForm,
        (_, TokenKind.OpenBrace) when IsOpen(before, TokenKind.If, TokenKind.Else) => NoBlocks,
        ([.., { Kind: TokenKind.Assign or TokenKind.Comma or TokenKind.OpenParen }], TokenKind.OpenBrace) => NoBraces,
        ([.., { Kind: TokenKind.Colon }], TokenKind.OpenBrace) => FunctionForm,
        ([_, _, _, _, .., { IsName: true } name], TokenKind.OpenBrace) when NameText.IsCapitalised(name.Text) =>
            NoBraces,
        (_, TokenKind.Def or TokenKind.End or TokenKind.In)
            when IsOpen(before, TokenKind.Then, TokenKind.Else) && before[^1].Kind != TokenKind.Then =>
            "an `if` gives a value, so it always has an `else`",
        _ => null,
    };

    private static string? ForAssignment(Token[] before, Token found) => (before, found.Kind) switch
    {
        _ when Updates(found) || (found.IsName && Updates(found.Next)) || (before is [.., var last] && Updates(last))
            || before is [.., { Kind: TokenKind.Minus, FollowsSpace: false }, { Kind: TokenKind.Minus }] =>
            before.Any(IsLoop) ? NextState : NoAssignment,
        ([.., { Kind: TokenKind.Colon }, { IsName: true }], TokenKind.Name) when found.Next.Kind == TokenKind.Assign =>
            LocalForm,
        (_, not TokenKind.Assign) => null,
        ([.., { Kind: TokenKind.Colon }, { IsName: true }], _) => before.Any(IsLoop) ? NextState : LocalForm,
        ([.., { Kind: TokenKind.CloseBracket }], _) when !IsOpen(before, TokenKind.If, TokenKind.Then) =>
            "nothing is ever assigned: `update(xs, i, value)` makes a changed copy",
        ([.., { Kind: TokenKind.Colon }, _, { Kind: TokenKind.Dot }, _], _) =>
            "nothing is ever assigned: `p with { x = 1 }` makes a changed copy",
        ([.., { Kind: TokenKind.Name }, { Kind: TokenKind.OpenParen }, { IsName: true }], _) =>
            "arguments have no names; `==` compares two values",
        ([_, _, _, ..] and [.., { IsName: true } or { IsCloser: true } or { IsLiteral: true }], _) =>
            "`==` compares two values",
        _ => null,
    };

    private static string? ForOperator(Token[] before, Token found) => (before, found.Kind) switch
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
        ([.., { IsName: true } or { IsCloser: true }], TokenKind.Number) when found.Text.StartsWith('.') =>
            "a tuple's element is read as in `pair[0]`",
        _ => null,
    };

    /// <summary>Whether <c>++</c>, <c>--</c> or an operator such as <c>+=</c> starts here.</summary>
    private static bool Updates(Token token) => token.Kind switch
    {
        TokenKind.Plus or TokenKind.Minus when token.Touches(token.Kind) => true,
        (>= TokenKind.Plus and <= TokenKind.Percent) or (>= TokenKind.Ampersand and <= TokenKind.Caret)
            or TokenKind.LessLess => token.Touches(TokenKind.Assign),
        _ => false,
    };

    private static bool IsColon(Token token) => token.Kind == TokenKind.Colon;

    private static bool IsLoop(Token token) => token is { Kind: TokenKind.Loop, IsKeyword: true };

    private static bool IsOpen(Token[] before, TokenKind opener, TokenKind closer) =>
        before.Count(token => token.Kind == opener) > before.Count(token => token.Kind == closer);
}
