namespace Winter.Tests.Syntax;

public sealed class SyntaxErrorTests
{
    [Theory]
    [InlineData("x = ⟦“⟧a”", "W1001", "left curly double quote")]
    [InlineData("x = ⟦‘⟧a’", "W1001", "left curly single quote")]
    [InlineData("x = 1 ⟦−⟧ 2", "W1001", "Unicode minus sign `−` (U+2212): write `-`")]
    [InlineData("x = 1⟦;⟧", "W1001", "semicolon")]
    [InlineData("x = ⟦“⟧one two, three four”", "W1001", "left curly double quote")]
    [InlineData("x = a⟦\u3164⟧", "W1001", "invisible character (U+3164): delete it")]
    [InlineData("x = a⟦\u200D⟧b", "W1001", "zero-width")]
    [InlineData("x = ⟦\u0301⟧a", "W1001", "a name starts with a letter")]
    [InlineData("x = ⟦٣⟧", "W1001", "the digits 0 to 9")]
    [InlineData("x = ⟦ｘ⟧", "W1001", "write `x`")]
    [InlineData("x = r⟦²⟧", "W1001", "pow(x, y)")]
    [InlineData("x = ⟦2π⟧", "W1007", "`π` is not a suffix")]
    [InlineData("x = 1 ⟦/*⟧ /* */", "W1002", "never closed")]
    [InlineData("x = ⟦\"abc⟧\ny = 1", "W1003", "no closing `\"`")]
    [InlineData("x = ⟦\"abc”⟧", "W1003", "right curly double quote")]
    [InlineData("x = ⟦'a⟧", "W1003", "no closing `'`")]
    [InlineData("x = ⟦'ab'⟧", "W1004", "exactly one character")]
    [InlineData("x = ⟦''⟧", "W1004", "exactly one character")]
    [InlineData("x = \"a⟦\\q⟧b\"", "W1005", "unknown escape `\\q`")]
    [InlineData("x = '⟦\\u41⟧'", "W1005", "in braces")]
    [InlineData("x = '⟦\\u{110000}⟧'", "W1006", "not a character")]
    [InlineData("x = '⟦\\u{D800}⟧'", "W1006", "not a character")]
    [InlineData("x = '⟦\\u{FFFFFFFFF}⟧'", "W1006", "not a character")]
    [InlineData("x = ⟦0x⟧", "W1007", "hexadecimal")]
    [InlineData("x = ⟦0b102⟧", "W1007", "binary")]
    [InlineData("x = ⟦1i12⟧", "W1007", "`i12` is not a suffix")]
    [InlineData("x = ⟦1.5u⟧", "W1007", "`f` or `d`")]
    [InlineData("x = ⟦1e⟧+", "W1007", "exponent")]
    [InlineData("x = ⟦1_⟧", "W1007", "between the digits")]
    [InlineData("x = ⟦9999999999999999999999999999999999999999⟧", "W1008", "too large")]
    [InlineData("x = 1 +⟦⟧\n\n", "W1101", "expected an expression, found the end of the source")]
    [InlineData("x = f(1 ⟦2⟧)", "W1101", "expected `,` or `)`, found `2`")]
    [InlineData("x = f(1, ⟦)⟧", "W1101", "expected an expression, found `)`")]
    [InlineData("x = a[1⟦,⟧ 2]", "W1101", "expected `]`")]
    [InlineData("x = 1 > ⟦>=⟧ 2", "W1101", "found `>=`")]
    [InlineData("x = if a then ⟦else⟧ 2", "W1101", "expected an expression, found `else`")]
    [InlineData("x = if a then 1⟦⟧", "W1101", "expected `else`")]
    [InlineData("x = if a ⟦=⟧ 1 then 2 else 3", "W1101", "`==` compares")]
    [InlineData("x = let a = 1 ⟦a⟧ + 1", "W1101", "expected another binding or `in`")]
    [InlineData("x = \\(a) ⟦=>⟧ a", "W1101", "expected `->` or `:`")]
    [InlineData("x = 2 *⟦*⟧ 3", "W1101", "pow(x, y)")]
    [InlineData("x = match a { 1 ⟦->⟧ 2 }", "W1101", "expected `=>`")]
    [InlineData("x = match a { ⟦}⟧", "W1101", "expected a pattern")]
    [InlineData("def f() : loop s = 0 ⟦:⟧ s", "W1101", "expected `for` or `while`")]
    [InlineData("def f() : match x ⟦1⟧ => 2", "W1101", "the arms of the `match`")]
    [InlineData("def f(x) : return ⟦x⟧", "W1101", "there is no `return`")]
    [InlineData("def f(x⟦:⟧ int) : x", "W1101", "a type comes before its name")]
    [InlineData("def f(int x) int ⟦{⟧ x }", "W1101", "def name(float x)")]
    [InlineData("def f() !⟦inline⟧ : 1", "W1101", "`noinline`")]
    [InlineData("def f(array<int⟦>⟧ x) : x", "W1101", "the number of elements")]
    [InlineData("struct S { float x ⟦float⟧ y }", "W1101", "expected `,` or `}`")]
    [InlineData("struct S { x⟦,⟧ y }", "W1101", "the name of the field")]
    [InlineData("extern def f()⟦⟧\nN = 1", "W1101", "return type")]
    [InlineData("import ⟦shapes⟧", "W1101", "double quotes")]
    [InlineData("⟦let⟧ x = 1", "W1101", "needs no `let`")]
    [InlineData("namespace n ⟦{⟧ x = 1", "W1101", "close this namespace")]
    [InlineData("x = let ⟦fn⟧ = 1 in 2", "W1102", "reserved")]
    [InlineData("def f(int ⟦in⟧) : 1", "W1102", "reserved")]
    [InlineData("def ⟦def⟧(int x) : 1", "W1102", "reserved")]
    [InlineData("x = if ⟦c (1, 2)⟧ else (3, 4)", "W1103", "add `then`")]
    [InlineData("x = if ⟦c -y⟧ else y", "W1103", "add `then`")]
    [InlineData("x = if ⟦a > b -1 -2⟧ else 3", "W1103", "add `then`")]
    [InlineData("x = ⟦if(a, b)⟧", "W1104", "three arguments")]
    [InlineData("x = ⟦[1, 2]⟧", "W1105", "needs a suffix")]
    [InlineData("x = ⟦[1, 2]⟧ a", "W1105", "touches")]
    [InlineData("x = [1, 2]⟦q⟧", "W1105", "unknown suffix `q`")]
    [InlineData("x = [1]⟦t2⟧", "W1105", "unknown suffix")]
    [InlineData("x = ⟦[]a⟧", "W1106", "empty")]
    [InlineData("x = [1, 2]⟦a4⟧", "W1107", "several")]
    [InlineData("x = [1]⟦va2147483648⟧", "W1107", "too large")]
    [InlineData("x = a || ⟦b && c⟧", "W1901", "add parentheses")]
    [InlineData("x = if a || ⟦b && c⟧ -1 else 1", "W1901", "add parentheses")]
    [InlineData("x = ⟦1.23e45f⟧", "W1902", "too large for a float, and becomes infinity")]
    [InlineData("x = ⟦1e999⟧", "W1902", "too large for a double")]
    [InlineData("x = ⟦1e-46f⟧", "W1902", "too small for a float, and becomes zero")]
    public void OneSlipDrawsOneDiagnostic(string marked, string code, string text)
    {
        var diagnostic = Assert.Single(Parsed.Marked(marked).Diagnostics);

        Assert.Equal(code, diagnostic.Code);
        Assert.Equal(code is ['W', '1', '9', ..], diagnostic.Severity == DiagnosticSeverity.Warning);
        Assert.Contains(text, diagnostic.Render());
    }

    [Theory]
    [InlineData("def f() : 1 +⟦⟧\ndef g() : ⟦)⟧ def h() : 3", "def f() : ‹(1 + ?)›; def g() : ‹?›; def h() : 3")]
    [InlineData("def f() : (1⟦⟧\n\nstruct S { }\nN = 2", "def f() : ‹1›; struct S(); const N = 2")]
    [InlineData("def f() : 1 +⟦⟧\nN = 2", "def f() : ‹(1 + ?)›; const N = 2")]
    [InlineData("def f() : 1 +⟦⟧\nstruct S { }", "def f() : ‹(1 + ?)›; struct S()")]
    [InlineData("def f() :\n let a = ⟦*⟧\n  b = 2\n in b\nN = 2", "def f() : (let a = ‹?›; b = 2; in b); const N = 2")]
    [InlineData("def f() :\nlet\na = ⟦*⟧\nb = 2\nin b", "def f() : (let a = ‹?›; b = 2; in b); broken a b")]
    [InlineData("def f() : 1 ⟦2⟧\nfloat N = ⟦?⟧\nM = 1", "def f() : ‹(1 * 2)›; const float N = ‹?›; const M = 1")]
    [InlineData("def f() : 1\n⟦)⟧ )\ndef g() : 2", "def f() : 1; broken; def g() : 2")]
    [InlineData("struct S { float x ⟦float⟧ y }\nN = 1", "struct S(float x, float y); broken S float; const N = 1")]
    [InlineData("enum E {\nA = ⟦,⟧\nB = 2\n}\nN = 1", "enum E(B 2); broken E A; const N = 1")]
    [InlineData("data D = A(int ⟦)⟧ | B\nN = 1", "data D = B(); broken D A int; const N = 1")]
    [InlineData("namespace n { def f() : (⟦}⟧ def g() : 1", "namespace n(def f() : ‹‹?››); def g() : 1")]
    [InlineData("namespace ⟦3⟧ { def f() : 1 }\nN = 1", "broken; const N = 1")]
    [InlineData("extern def f(⟦1⟧) int\nextern def g() int", "broken f; extern g() int")]
    [InlineData("function f⟦(⟧x) : x\nN = 1", "broken f; const N = 1")]
    public void ParsingGoesOnAtTheNextDefinition(string marked, string tree) =>
        Assert.Equal(tree, Parsed.Marked(marked).Tree);

    [Fact]
    public void AnUnclosedBracketIsPointedOut()
    {
        var note = Assert.Single(Assert.Single(Parsed.File("x = f(g(1),\n  2\ndef h() : 1").Diagnostics).Notes);

        Assert.Equal(("this `(` is never closed", "test.win:1:6"), (note.Message, note.Location?.ToString()));
    }

    [Fact]
    public void AnExpressionOrATypeMustBeTheWholeSource()
    {
        Assert.Equal(
            "expected the end of the expression, found `2`", Parsed.Expression("1 2").Diagnostics.Single().Message);
        Assert.Equal("expected the end of the type, found `>`", Parsed.Type("a<b>>").Diagnostics.Single().Message);
        Assert.Equal("W1101", Parsed.Expression("").Diagnostics.Single().Code);
    }
}
