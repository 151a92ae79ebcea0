namespace Winter.Tests.Syntax;

public sealed class ExpressionTests
{
    [Theory]
    [InlineData("n-1", "(n - 1)")]
    [InlineData("n -1", "(n - 1)")]
    [InlineData("n - -1", "(n - -1)")]
    [InlineData("--f", "(- (- f))")]
    [InlineData("-x.y * ~z", "((- x.y) * (~ z))")]
    [InlineData("!f(x)[0]", "(! f(x)[0])")]
    [InlineData("f()(1, _).m::g", "f()(1, _).m::g")]
    [InlineData("f<a>(b)", "((f < a) > b)")]
    [InlineData("f(a < b, c > (d))", "f((a < b), (c > d))")]
    [InlineData("0..n + 1", "(0 .. (n + 1))")]
    [InlineData("r with { a = 1, b = r.b, }.a", "(r with a = 1, b = r.b).a")]
    [InlineData("1 /* a /* b */ c */ + // d\n 2 # e", "(1 + 2)")]
    public void Operands(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("let in x", "(let in x)")]
    [InlineData("let p = n + 1 q = p in q", "(let p = (n + 1); q = p; in q)")]
    [InlineData("let x = a array<int, 2> y = b in y", "(let x = a; Array<int, 2> y = b; in y)")]
    [InlineData("let x = a < b m::T y = b in y", "(let x = (a < b); m::T y = b; in y)")]
    [InlineData("let float lo, hi, tuple<int, int> p = t in p", "(let float lo, hi, tuple<int, int> p = t; in p)")]
    [InlineData("let x = xs[0] a = 1 in a", "(let x = xs[0]; a = 1; in a)")]
    [InlineData("let x = xs[0]a = 1 in a", "(let x = xs[0]; a = 1; in a)")]
    [InlineData("let x = f\n(1) in x", "(let x = f(1); in x)")]
    [InlineData("let x = let y = 1 in y z = 2 in z", "(let x = (let y = 1; in y); z = 2; in z)")]
    [InlineData("let global int x = 1 global y = 2 global = 3 in x", "(let int x = 1; global y = 2; global = 3; in x)")]
    public void Lets(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("\\(float x) float : x * x", "(fn(float x) float (x * x))")]
    [InlineData("\\(x, int y) -> x", "(fn(x, int y) x)")]
    [InlineData("\\() tuple<int> -> [1]t", "(fn() tuple<int> Tuple[1])")]
    [InlineData("f(\\(x) -> \\(y) : x, 2)", "f((fn(x) (fn(y) x)), 2)")]
    public void Lambdas(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("match xs { Nil => 0, Cons(x, _) => x }", "(match xs: Nil => 0, Cons(x, *) => x)")]
    [InlineData(
        "match n { -1 => a, 'c' => b, true => c, else => d, } + 1",
        "((match n: -1 => a, '63' => b, true => c, * => d) + 1)")]
    [InlineData("match (a, b) { (M::A, [(y)]t) => y }", "(match Tuple[a, b]: Tuple[M::A, Tuple[y]] => y)")]
    [InlineData("match(x) { _ => 1 }", "(match x: * => 1)")]
    [InlineData("match -x { _ => 1 }", "(match (- x): * => 1)")]
    [InlineData("match match x { _ => y } { _ => 1 }", "(match (match x: * => y): * => 1)")]
    [InlineData("match x { _ => match (y) { _ => 1 } }", "(match x: * => (match y: * => 1))")]
    [InlineData("match r with { a = 1 } { _ => 1 }", "(match (r with a = 1): * => 1)")]
    [InlineData("match n { 0 => if a then b else c, else => d }", "(match n: 0 => if(a, b, c), * => d)")]
    [InlineData("if match x { _ => true } -1 else 1", "if((match x: * => true), -1, 1)")]
    public void Matches(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("loop s = 0 for i in 0..n : s + i", "(loop s = 0 for i in (0 .. n): (s + i))")]
    [InlineData("loop z = c, int n = 0 while n < 9 : (z, n)", "(loop z = c, int n = 0 while (n < 9): Tuple[z, n])")]
    [InlineData("loop s = 0 while (s < 9) : s", "(loop s = 0 while (s < 9): s)")]
    [InlineData(
        "let t = loop s = 0 for int x in xs : s u = 1 in t",
        "(let t = (loop s = 0 for int x in xs: s); u = 1; in t)")]
    [InlineData("loop a = loop b = 0 while p : b while q : a", "(loop a = (loop b = 0 while p: b) while q: a)")]
    public void Loops(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("let a = match b = loop c = with in match", "(let a = match; b = loop; c = with; in match)")]
    [InlineData(
        "let a = loop int b = 0 for = 1 while = 2 in for",
        "(let a = loop; int b = 0; for = 1; while = 2; in for)")]
    [InlineData("match(1) + match[0] * match -1", "((match(1) + (match[0] * match)) - 1)")]
    [InlineData("if match loop else with", "if(match, loop, with)")]
    [InlineData("if loop then match else while(1)", "if(loop, match, while(1))")]
    [InlineData("x.match.loop.if.else", "x.match.loop.if.else")]
    [InlineData("match match { match => match }", "(match match: match => match)")]
    [InlineData("match match(1) { _ => match(2) }", "(match match(1): * => match(2))")]
    [InlineData("match with { _ => with }", "(match with: * => with)")]
    [InlineData("loop loop = loop for for in while : loop", "(loop loop = loop for for in while: loop)")]
    [InlineData("let then = 1 else = 2 in if c then then else else", "(let then = 1; else = 2; in if(c, then, else))")]
    [InlineData("let if = 1 _ = 2 in if * _", "(let if = 1; _ = 2; in (if * _))")]
    public void NewKeywordsStayNames(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("tuple<tuple<int, int>>", "tuple<tuple<int, int>>")]
    [InlineData("function<global int, m::Pair<A, B>>", "function<int, m::Pair<A, B>>")]
    [InlineData("array<array<int, N>, 2 * N + 1>", "Array<Array<int, N>, ((2 * N) + 1)>")]
    [InlineData("varray<vector<real, 1 << 2>>", "varray<Vector<real, (1 << 2)>>")]
    [InlineData("array<int, (N >> 1)>", "Array<int, (N >> 1)>")]
    [InlineData("array<int, A < B ? A : f(B)>", "Array<int, if((A < B), A, f(B))>")]
    [InlineData("__constant __global array", "array")]
    public void Types(string source, string tree) => Parsed.Type(source).ShouldBe(tree);
}
