namespace Winter.Tests.Syntax;

/// <summary>A habit from another language draws a note on how Winter puts the same thing.</summary>
public sealed class AdviceTests
{
    [Theory]
    [InlineData("def f() : let (a, b) = (1, 2) in a", "let a, b = pair")]
    [InlineData("def f() : let a = 1, b = 2 in a", "no commas")]
    [InlineData("def f() : let a += 1 in a", "nothing is ever assigned")]
    [InlineData("def f(int n) : n++", "nothing is ever assigned")]
    [InlineData("def f(int n) : if n > 0 then 1", "always has an `else`")]
    [InlineData("def f(int n) : if (n > 0) { 1 } else { 2 }", "no blocks")]
    [InlineData("def f(int n) : n > 0 and n < 2", "`&&`")]
    [InlineData("def f(bool b) : not b", "`!`")]
    [InlineData("def f(int n) : n <> 1", "`!=`")]
    [InlineData("def f(float x) : (int)x", "no casts")]
    [InlineData("def f() : Point { x = 1 }", "calling its name")]
    [InlineData("def f(p) : p with { x: 1 }", "p with { x = 1 }")]
    [InlineData("def f(p) : p.0", "pair[0]")]
    [InlineData("def f(int[] xs) : 1", "array<int, 4>")]
    [InlineData("def f() : (x) => x", "a lambda is written")]
    [InlineData("def f() : \\x -> x", "a lambda is written")]
    [InlineData("def f(int n) : match n { 0 -> 1 }", "an arm is one pattern")]
    [InlineData("def f(int n) : match n { 0 | 1 => 1 }", "an arm is one pattern")]
    [InlineData("def f(int n) : for i in 0..n : i", "a loop names its state")]
    [InlineData("def f(int n) : loop s = 0 for i in 0..n { s + i }", "a loop names its state")]
    [InlineData("def f(int n) : loop for i in 0..n : i", "a loop names its state")]
    [InlineData("def f(int n) : loop s = 0 for i in 0..=n : s + i", "leaves out its end")]
    [InlineData("def f(int n) : loop s = 0 for i in 0..n : s = s + i", "its next state")]
    [InlineData("def f(int n) : loop s = 0 for i in 0..n : s += i", "nothing is ever assigned")]
    [InlineData("def f(int n) : y = n", "let y = value in body")]
    [InlineData("def f(P p) : p.x = 1", "p with { x = 1 }")]
    [InlineData("def f() : P(x = 1)", "arguments have no names")]
    [InlineData("def f() : new P(1)", "no `new`")]
    [InlineData("def f(int n) : n === 1", "write `==`")]
    [InlineData("def f(int n) : n mod 2", "`%`")]
    [InlineData("def f(int n) : n as float", "no casts")]
    [InlineData("def f(int n) : 1 if n > 0 else 2", "if c then a else b")]
    [InlineData("def f(int n) : if n > 0: 1 else: 2", "if c then a else b")]
    [InlineData("def f() : lambda x: x", "a lambda is written")]
    [InlineData("def f(int n) : switch (n) { case 0: 1 }", "a match is written")]
    [InlineData("def f(int n) : match n { case 0: 1 }", "a match is written")]
    [InlineData("def f(int n) : match n with | 0 -> 1", "a match is written")]
    [InlineData("def f(O o) : match o { Some(int x) => x }", "takes no type")]
    [InlineData("def f(float v[3]) : 1", "array<int, 4>")]
    [InlineData("def f((int, int) t) : 1", "tuple<int, float>")]
    [InlineData("def f(int -> int g) : 1", "function<int, bool>")]
    [InlineData("data O = Some(int) | None", "a sum type is defined")]
    [InlineData("enum E { A(int x), B }", "a sum type is defined")]
    [InlineData("enum E = A | B", "an enum is defined")]
    [InlineData("struct P { float x, y }", "a type of its own")]
    [InlineData("struct P { float x = 0 }", "no default value")]
    [InlineData("using namespace std", "`import")]
    public void ANoteSaysHowToWriteIt(string source, string advice)
    {
        var note = Assert.Single(Assert.Single(Parsed.File(source).Diagnostics).Notes);
        Assert.Contains(advice, note.Message, StringComparison.Ordinal);
    }
}
