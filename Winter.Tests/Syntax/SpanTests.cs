using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Tests.Syntax;

public sealed class SpanTests
{
    [Theory]
    [InlineData("-1.5f")]
    [InlineData("\"a\\n\"")]
    [InlineData("a::b")]
    [InlineData("(a) >> !(b)")]
    [InlineData("0..n")]
    [InlineData("[1]a4")]
    [InlineData("(1, 2)")]
    [InlineData("f(x)[0].y")]
    [InlineData("a ? b : c")]
    [InlineData("if(a, b, c)")]
    [InlineData("if a -1 else if b then 2 else 3")]
    [InlineData("let a = 1 in a")]
    [InlineData("\\(x) -> x")]
    [InlineData("r with { a = 1 }")]
    [InlineData("match a { _ => 1 }")]
    [InlineData("loop s = 0 while a : s")]
    public void AnExpressionSpansExactlyItsText(string text) =>
        Assert.Equal(text, SyntaxParser.ParseExpression(Padded(text), new DiagnosticBag()).ToString());

    [Theory]
    [InlineData("def f() : 1")]
    [InlineData("extern def f() tuple<int>")]
    [InlineData("array<int, 1> N = a")]
    [InlineData("struct S { }")]
    [InlineData("data D = A | B(int n)")]
    [InlineData("enum E { A }")]
    [InlineData("type T = a::b")]
    [InlineData("import \"a\"")]
    [InlineData("namespace n { }")]
    [InlineData("def broken() : * (1)")]
    public void ADefinitionSpansExactlyItsText(string text) =>
        Assert.Equal(text, SyntaxParser.ParseFile(Padded(text), new DiagnosticBag()).Definitions.Single().ToString());

    private static SourceText Padded(string text) => new("test.win", $" /* before */ {text} # after");
}
