namespace Winter.Tests.Syntax;

public sealed class IfTests
{
    [Theory]
    [InlineData("if a then b else c + 1", "if(a, b, (c + 1))")]
    [InlineData("1 + if a then b else c", "(1 + if(a, b, c))")]
    [InlineData("if (n + 1) * 2 > 7 then 1 else 0", "if((((n + 1) * 2) > 7), 1, 0)")]
    [InlineData("if n -1 > 0 then -1 else 1", "if(((n - 1) > 0), -1, 1)")]
    [InlineData("if f\n(x) then 1 else 2", "if(f(x), 1, 2)")]
    [InlineData("if a then 1 else if b then 2 else 3", "if(a, 1, if(b, 2, 3))")]
    [InlineData("if a then if b then 1 else 2 else 3", "if(a, if(b, 1, 2), 3)")]
    [InlineData("if (a, b) == p then 1 else 2", "if((Tuple[a, b] == p), 1, 2)")]
    [InlineData("if (a, b, c) == p then 1 else 2", "if((Tuple[a, b, c] == p), 1, 2)")]
    [InlineData("if (let a, b = p in a) then 1 else 2", "if((let a, b = p; in a), 1, 2)")]
    public void WithThen(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("if(c, a, b)", "if(c, a, b)")]
    [InlineData("if (c, a, b) + 1", "(if(c, a, b) + 1)")]
    [InlineData("if(c, f, g)(1).x", "if(c, f, g)(1).x")]
    [InlineData("if(c, a, b) == 3", "(if(c, a, b) == 3)")]
    [InlineData("if if(c, a, b) == 3 then 1 else 2", "if((if(c, a, b) == 3), 1, 2)")]
    [InlineData("if a then 1 else if(c, 2, 3) * 4", "if(a, 1, (if(c, 2, 3) * 4))")]
    [InlineData("if a then if(c, 2, 3) else 4", "if(a, if(c, 2, 3), 4)")]
    public void AsACall(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("if n > 3 30 else if n > 1 20 else 10", "if((n > 3), 30, if((n > 1), 20, 10))")]
    [InlineData("if (c) a else b", "if(c, a, b)")]
    [InlineData("if c !a else b", "if(c, (! a), b)")]
    [InlineData("if n > 0 -1 else 1", "if((n > 0), -1, 1)")]
    [InlineData("if (c) -1.5 * x else 1", "if(c, (-1.5r * x), 1)")]
    [InlineData("if n-1 > 0 -1 else 1", "if(((n - 1) > 0), -1, 1)")]
    [InlineData("if n -1 > 0 5 else 1", "if(((n - 1) > 0), 5, 1)")]
    [InlineData("if f(n -1) -1 else 1", "if(f((n - 1)), -1, 1)")]
    [InlineData("if n > 0 +1 else -1", "if((n > 0), 1, -1)")]
    [InlineData("if let k = n -1 in k > 0 -1 else 1", "if((let k = (n - 1); in (k > 0)), -1, 1)")]
    [InlineData("if if a -1 else b -2 else 3", "if(if(a, -1, b), -2, 3)")]
    [InlineData("if a ? b : c -1 else 1", "if(if(a, b, c), -1, 1)")]
    [InlineData("if n > 0 [n, 1]t else [0, n]t", "if((n > 0), Tuple[n, 1], Tuple[0, n])")]
    [InlineData("if xs[0] [7]a2[1] else 0", "if(xs[0], Array[7; 2][1], 0)")]
    [InlineData("if xs[0] a else b", "if(xs[0], a, b)")]
    [InlineData("if i >= n\n(s, false)\nelse\n(s, true)", "if((i >= n), Tuple[s, false], Tuple[s, true])")]
    [InlineData("if !done # why\n (a + b) * 2 else 0", "if((! done), ((a + b) * 2), 0)")]
    [InlineData("if i >= n -1\n(a + b) -2\nelse 0", "if((i >= (n - 1)), ((a + b) - 2), 0)")]
    [InlineData("if f\n(x) y else z", "if(f(x), y, z)")]
    [InlineData("if a\nif b\n(1) else (2)\nelse (3)", "if(a, if(b, 1, 2), 3)")]
    [InlineData("if a\n(if b -1 else 2) else 3", "if(a, if(b, -1, 2), 3)")]
    [InlineData("if a || b\n(c) && d else e", "if((a || b), (c && d), e)")]
    public void WithoutThen(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("a ? b : c ? d : e", "if(a, b, if(c, d, e))")]
    [InlineData("a ? b ? c : d : e", "if(a, if(b, c, d), e)")]
    [InlineData("a || b ? c : d + 1", "if((a || b), c, (d + 1))")]
    [InlineData("a ? m::b : m::c", "if(a, m::b, m::c)")]
    [InlineData("a?.5:-1", "if(a, 0.5r, -1)")]
    [InlineData("a ? \\(x) : x : f", "if(a, (fn(x) x), f)")]
    public void Ternaries(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);
}
