using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Tests.Binding;
using Winter.Text;

namespace Winter.Tests.Syntax;

/// <summary>Each mistake draws one error, and the rest of its definition is still read and checked.</summary>
public sealed class RecoveryTests
{
    private const string Others = "\nstruct V { float x, float y }\ndef g(float a, float b) : a * b";

    [Theory]
    [InlineData("def f(float x) float :\n  let a = x + ⟦*⟧ 2\n      b = g(a ⟦x⟧)\n  in (a + b⟦⟧")]
    [InlineData("def f(float x) : g(x +⟦,⟧ x *⟦)⟧ + g(x, ⟦)⟧")]
    [InlineData("def f(float x) :\n  let a = ⟦*⟧\n      b = ⟦$⟧\n      c = ⟦0x⟧\n  in a + b + c")]
    [InlineData("def f(float x ⟦float⟧ y) float ⟦(⟧x + y) * g(x, ⟦)⟧")]
    [InlineData("def f(int n) : match n {\n  0 => 1 +⟦,⟧\n  1 ⟦2⟧,\n  else => (n⟦}⟧")]
    [InlineData("def f(V v) :\n  let a = v.⟦⟧\n      b = g(a,⟦⟧\n      c = [a, b\n      ⟦d⟧ = 1\n  in c")]
    [InlineData("def f(int n) : if n > ⟦then⟧ g(1 ⟦2⟧) else loop s = 0 for i in 0..⟦:⟧ s")]
    [InlineData("def f(int n) : if let ⟦=⟧ n then @⟦)⟧ else loop s = 0 for i in reverse 0..n while s < ⟦:⟧ s")]
    [InlineData("struct S { float a ⟦float⟧ b, float c, ⟦1⟧ d, float e, float ⟦}⟧")]
    public void ThreeMistakesDrawThreeErrors(string marked)
    {
        var syntax = Parsed.Marked(marked + Others).Diagnostics;

        Assert.Equal(3, syntax.Count);
        Assert.Equal(syntax.Select(error => error.Message), Errors(marked + Others).Select(error => error.Message));
    }

    [Theory]
    [InlineData("struct S { float a float b, int c }", "a b c")]
    [InlineData("struct S { float a, b, int c }", "a c")]
    [InlineData("struct S { float a, float, int c }", "a c")]
    [InlineData("struct S { float a; float b; int c; }", "a b c")]
    [InlineData("struct S { float a, float b[3], int c }", "a c")]
    [InlineData("struct S { float a, const float b, int c }", "a c")]
    [InlineData("struct S { float a, b: float, int c }", "a c")]
    [InlineData("struct S { float a, float b = 1, int c }", "a c")]
    [InlineData("struct S {\n  float a,\n  float b\n  int c\n}", "a b c")]
    [InlineData("struct S { float a, float b, int c", "a b c")]
    [InlineData("data S = A(float x) | B(float) | C", "A C")]
    [InlineData("data S = A(float x) | B(float x float y) | C", "A B C")]
    [InlineData("data S = A(float x) | B(float x, float y) | | C", "A B C")]
    [InlineData("enum S { A, B C }", "A B C")]
    [InlineData("enum S { A, B = , C }", "A C")]
    [InlineData("enum S { A, 2B, C }", "A C")]
    public void ATypeKeepsItsSoundMembers(string type, string sound)
    {
        string uses = type[0] switch
        {
            's' => "def f(use S s) : match S(a, s.b, c) with { b = b } { S(_, y, _) => y }\ndef h(S s) : s.c + true",
            'd' => "def f(S s) : match s { A(x) => B(x, x), B(x, y) => C, C => A(1) }\ndef h() int : A(1)",
            _ => "def f(S s) : match s { A => S::B, B => S::C, else => S::A }\ndef h() float : S::A",
        };
        var file = SyntaxParser.ParseFile(new SourceText("t", type + Others), new DiagnosticBag());
        var kept = file.Definitions[0].Children().Select(member => member switch
        {
            FieldSyntax field => field.Name.Text,
            CaseSyntax each => each.Name.Text,
            _ => ((EnumMemberSyntax)member).Name.Text,
        });
        string source = $"{type}\n{uses}";

        Assert.Equal(sound, string.Join(' ', kept));
        Assert.Collection(
            Errors(source),
            error => Assert.StartsWith("W1", error.Code, StringComparison.Ordinal),
            error => Assert.Equal(source.Count('\n') + 1, error.Location.Line));
    }

    [Theory]
    [InlineData("v.", "‹v.?›")]
    [InlineData("g(v.x, ", "‹g(v.x, ‹?›)›")]
    [InlineData("g(", "‹g(‹?›)›")]
    [InlineData("[v.", "‹Array[‹v.?›]›")]
    [InlineData("let a = v.x", "‹(let a = v.x; in ‹?›)›")]
    [InlineData("let a = g(v., 1) in a", "(let a = g(‹v.?›, 1); in a)")]
    [InlineData("let a = v.\n  b = 1 in b", "(let a = ‹v.?›; b = 1; in b)")]
    [InlineData("if v.", "‹if(‹v.?›, ‹?›, ‹?›)›")]
    [InlineData("\\(k) -> k.", "(fn(k) ‹k.?›)")]
    [InlineData("v with { x = ", "‹(v with x = ‹?›)›")]
    [InlineData("match v { V(a, ", "‹(match v: V(a, ?) => ‹?›)›")]
    [InlineData("loop s = 0 for i in 0..", "‹(loop s = 0 for i in ‹(0 .. ?)›: ‹?›)›")]
    [InlineData("", "‹?›")]
    public void HalfTypedCodeGivesATreeThatBinds(string body, string tree)
    {
        string source = $"def f(V v) : {body}{Others}";

        Assert.StartsWith($"def f(V v) : {tree}; struct", Parsed.File(source).Tree, StringComparison.Ordinal);
        Assert.Equal("W1101", Assert.Single(Errors(source)).Code);
    }

    [Theory]
    [InlineData("def f(float x) float : x + * x")]
    [InlineData("def f(float x) float x + 1")]
    [InlineData("def f(float x float : x")]
    [InlineData("def f(float x) float { return x; }")]
    [InlineData("def f(float x) float : ) ] } in , ,")]
    public void CallersAreStillChecked(string function) => Assert.Equal(
        ["W1101", "W2101", "W2101"],
        Errors($"{function}\ndef a() : f(true)\ndef b() bool : f(1)").Select(error => error.Code).Order());

    [Fact]
    public void WhatLiesAroundAMistakeIsStillChecked() => Assert.Equal(
        ["W1101", "W2001"],
        Errors("def f(int n) :\n  let a = n +\n      b = nn\n  in a + b").Select(error => error.Code));

    [Theory]
    [InlineData("def f(int n) : n > 0 ? f(n - 1) : n *")]
    [InlineData("def f(int n) g(n)\ndef g(int n) : n")]
    [InlineData("def f(x: int) : x\nN = f(1)")]
    [InlineData("import std/colour\nN = rgb(1)")]
    [InlineData("float N = 1 +\ndef f() : N && true")]
    [InlineData("def f(float x) :\n  float y = x * 2\n  y + x")]
    [InlineData("struct S { float x; float y; };\ndef f(S s) : s.x + s.y")]
    public void TheBinderAddsNothing(string source) =>
        Assert.StartsWith("W1", Assert.Single(Errors(source)).Code, StringComparison.Ordinal);

    [Fact]
    public void AFunctionTooLongToRepairKeepsItsSignature()
    {
        string source = $"def f(int n) int : {string.Concat(Enumerable.Repeat("n + ", 150_000))} ) n";
        var file = SyntaxParser.ParseFile(new SourceText("long.win", source), new DiagnosticBag());

        Assert.Equal("def f(int n) int : ‹?›", TreePrinter.Print(file.Definitions));
    }

    [Theory]
    [InlineData("# One.\n#   Two.\n# test: f() => 1\ndef f() : 1", "One.\n  Two.")]
    [InlineData("# Title.\n\n// One.\r\ndef f() : 1", "One.")]
    [InlineData("/* One.\n * Two.\n */\ndef f() : 1", "One.\nTwo.")]
    [InlineData("N = 1 # Of N.\ndef f() : 1", null)]
    [InlineData("# Title.\n\ndef f() : 1", null)]
    [InlineData("# Of N.\nN = 1\ndef f() : 1", null)]
    public void ADefinitionHasTheCommentAboveIt(string source, string? comment)
    {
        var file = SyntaxParser.ParseFile(new SourceText("test.win", source), new DiagnosticBag());

        Assert.Equal(comment, file.Comments.Above(file.Definitions[^1].Span));
    }

    [Fact]
    public void ABindingThatLacksBothNameAndValueIsNoUse()
    {
        const string Source = """
            def f(int n) :
                let
                    low = loop a = 1 for< i in 1..n :
                        let value = i in a
                in low
            """;

        Assert.Equal(3, Errors(Source)[0].Location.Line);
    }

    private static List<Diagnostic> Errors(string marked) =>
    [
        .. Bound.Program(marked.Replace("⟦", "").Replace("⟧", "")).Diagnostics
            .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error),
    ];
}
