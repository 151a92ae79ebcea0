namespace Winter.Tests.Binding;

/// <summary>A common slip draws one error, with a note on what to write.</summary>
public sealed class AdviceTests
{
    [Theory]
    [InlineData("def f(float x) : 2(x + 1)", "write `*`")]
    [InlineData("def f(array<int, 2> xs) : xs(1)", "xs[i]")]
    [InlineData("def f(bool b) : ~b", "`!` negates")]
    [InlineData("def g() : 1 def f() : g + 1", "to call it")]
    [InlineData("def f(string s) : s[0] == \"a\"", "single quotes")]
    [InlineData("def f(char c) : c - 'a'", "`codePoint`")]
    [InlineData("def f(varray<int> a) : a + a", "may differ in length")]
    [InlineData("def f() varray<int> : [1, 2]a", "[1, 2]va")]
    [InlineData("def f(vector<int, 3> v) : v.xw", "x, y, z")]
    [InlineData("def f(tuple<int, int> t) : t.first", "pair[0]")]
    [InlineData("def f(array<int, 2> xs) : xs.map(abs)", "`import \"std/collections\"` defines map(")]
    [InlineData("def f(array<int, 2> xs) : xs.fold(max, 0)", "another order: fold(the function `max`, array<int, 2>")]
    [InlineData("def f(array<int, 2> xs) : fold(max, 0, xs)", "another order")]
    [InlineData("def f(array<int, 2> xs) : map(_ + 1, xs)", "a whole argument")]
    [InlineData("def f(int n) : loop s = 0 for i in n : s + i", "0..n")]
    [InlineData("def f(int n) : let g = \\(int k) -> g(k) in g(n)", "defined with `def`")]
    [InlineData("def f() : 10000000000", "10000000000i64")]
    [InlineData("def f() : pi", "std/numbers")]
    [InlineData("def f(int n) : return (n + 1)", "there is no `return`")]
    [InlineData("def f(int n) : n > 0 ? break : n", "there is no `break`")]
    [InlineData("def f(int n) : let mut a = n in a", "there is no `mut`")]
    [InlineData("def f(T x) : x", "def f<T>(T x)")]
    [InlineData("def id<T>(T x) : x def f() : id<int>(1)", "never written")]
    [InlineData("enum M { A, B } def f() : M.B", "`M::B`")]
    [InlineData("enum M { A, B } def f(M m) : m == 0", "`toInt`")]
    [InlineData("data O = Some(int v) | None def f(int n) O : n", "`Some(...)`")]
    [InlineData("data O = Some(int v) | None def f(Some s) : 1", "a case of the type `O`")]
    [InlineData("namespace g { def a() : 1 } def f() : g.a()", "`g::a`")]
    public void ANoteSaysWhatToWrite(string source, string advice)
    {
        var failure = Assert.Throws<WinterCompileException>(() => WinterProgram.Compile(source));
        var error = Assert.Single(failure.Diagnostics);
        Assert.Contains(error.Notes, note => note.Message.Contains(advice, StringComparison.Ordinal));
    }
}
