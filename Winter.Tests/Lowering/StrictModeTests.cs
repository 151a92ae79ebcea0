using Winter.Diagnostics;
using Winter.Lowering;

namespace Winter.Tests.Lowering;

public sealed class StrictModeTests
{
    private const string Header = """
        struct S { int k, array<int, 10> xs }
        LIMIT = 10
        TABLE = [3, 1, 4, 0, 5]a
        def three() int : 3
        def valid(int i) bool : i >= 0 && i < 10
        def limited(int x, int low, int high) int : if(x < low, low, if(x > high, high, x))
        def main(array<int, 10> a, array<int, 100> big, varray<int> v, string t, S s,
            int i, int j, int64 w, uint u, float f) :

        """;

    [Theory]
    [InlineData("a[3] + a[LIMIT - 1] + a[three()] + i / 2 + i % LIMIT + i / TABLE[2]")]
    [InlineData("if inBounds(a, i) then a[i] else 0")]
    [InlineData("if !inBounds(v, w) then 0 else v[w]")]
    [InlineData("if inBounds(big, i * j + 1) then big[i * j + 1] else 0")]
    [InlineData("if i >= 0 && i < length(v) then v[i] else 0")]
    [InlineData("if w >= 0 && w < length(t) then codePoint(t[w]) else 0")]
    [InlineData("if i < 0 || i >= 10 then 0 else a[i]")]
    [InlineData("if i < 0 then 0 else if i > 9 then 1 else a[i]")]
    [InlineData("if !(i < 0) && !(9 < i) then update(a, i, 1)[i] else 0")]
    [InlineData("i >= 0 && i < 10 && a[i] > 0")]
    [InlineData("i < 0 || i > 9 || a[i] > 0")]
    [InlineData("let ok = i >= 0 && i < 9 next = i + 1 in ok ? a[next] : 0")]
    [InlineData("if i + 1 >= 0 && i + 1 < 10 then a[i + 1] else 0")]
    [InlineData("if i >= 1 && i < length(v) then v[i] - v[i - 1] else 0")]
    [InlineData("if i >= 0 && i < length(v) - 1 then v[i + 1] else 0")]
    [InlineData("if i >= 0 && i < j && j <= length(v) then v[i] else 0")]
    [InlineData("if i >= 0 && i < 10 && j >= 0 && j < 10 then big[i * 10 + j] else 0")]
    [InlineData("if i == 2 || i == 7 then a[i] else 0")]
    [InlineData("if s.k >= 0 && s.k < 10 then s.xs[s.k] else 0")]
    [InlineData("if inBounds(big, a[0]) then big[a[0]] else 0")]
    [InlineData("if u < 10u then a[u] else 0")]
    [InlineData("if length(v) == 0 then 0 else v[0] + v[length(v) - 1] + v[length(v) / 2]")]
    [InlineData("let n = toInt32(length(v)) in n > 0 ? v[n - 1] + v[mod(i, n)] : 0")]
    [InlineData("a[i & 7] + a[mod(i, 10)] + a[u % 10u] + a[u >> 29u] + a[min(max(i, 0), 9)] + a[TABLE[i & 3]]")]
    [InlineData("a[i < 0 ? 0 : i > 9 ? 9 : i] + a[f > 0 ? 1 : 2]")]
    [InlineData("if f >= 0.0f && f < 10.0f then a[truncateToInt(f)] else 0")]
    [InlineData("big[truncateToInt(min(max(f, 0.0f), 1.0f) * 99.0f)]")]
    [InlineData("if valid(i) then a[i] else a[limited(i, 0, 9)]")]
    [InlineData("if inBounds(a, limited(i, j, 99)) then a[limited(i, j, 99)] else 0")]
    [InlineData("if j != 0 then i / j else 0")]
    [InlineData("if j == 0 then 0 else mod(i, j) + i % -j")]
    [InlineData(
        "(j > 0 ? i / j : 0) + (j < 0 ? i / j : 0) + (j < 0 || j > 0 ? i / j : 0) + i / (j | 1) + i / max(j, 1)")]
    [InlineData("(i != j ? 1 / (i - j) : 0) + (i > j ? 1 / (i - j) : 0)")]
    [InlineData("(j != 1 ? i / (j - 1) : 0) + (abs(j) > 0 ? i / j : 0)")]
    [InlineData("if i * j != 0 then 1 / (i * j) else 0")]
    [InlineData("match j { 0 => 0, else => i / j }")]
    [InlineData("if inBounds(a, i) then \\(int x) -> a[i] + x else \\(int x) -> x != 0 ? 1 / x : 0")]
    [InlineData("elem(a, [1, i & 3]v)[0] + ([i, j]v / [2, 3]v)[1]")]
    [InlineData("let p = [i, j]v in if e0(p) >= 0 && e0(p) < 10 && e1(p) >= 0 && e1(p) < 10 then elem(a, p)[0] else 0")]
    [InlineData("loop n = 0 for k in 0..10 : n + a[k] + a[9 - k] + i / (k + 1)")]
    [InlineData("loop n = 0 for k in 0..length(v) : n + v[k] + v[length(v) - 1 - k]")]
    [InlineData("loop n = 0 for k in reverse 0..length(v) : n + v[k] + a[k & 7]")]
    [InlineData("loop n = 0 for k in reverse 0..10 while k != 0 : n + a[k - 1] + i / k")]
    [InlineData("loop n = 0 for k in 0..100 while k < length(v) : n + v[k]")]
    [InlineData("let use s in if k >= 0 && k < 10 then xs[k] else 0")]
    [InlineData("if let 0 = j then 0 else i / j")]
    [InlineData("let i = i & 7 in a[i]")]
    [InlineData("loop x = v for k in 0..length(v) : update(x, k, 0)")]
    [InlineData("map(\\(int64 k) -> v[k], 0i64..length(v))")]
    [InlineData("loop n = 0, k = length(v) - 1 while k >= 0 : (n + v[k], k - 1)")]
    [InlineData("iterate(\\(int n, int k) -> if k >= length(v) then (n, false) else (n + v[k], true), 0)")]
    [InlineData("iterate(\\(int n, int k) -> if k == length(v) then (n, false) else (n + v[k], true), 0)")]
    [InlineData("iterate(\\(int n, int k) -> (n + a[k], k + 1 < 10), 0)")]
    [InlineData("length(v) > 0 ? iterate(\\(int n, int k) -> (n + v[k], k + 1 < length(v)), 0) : 0")]
    [InlineData("sin(f) + pow(f, f) + mod(f, 2.0f) + 1.0f / f")]
    public void Accepts(string body) => Assert.Empty(Refusals(Header + body));

    [Theory]
    [InlineData("a[i]", "W3003")]
    [InlineData("v[0]", "W3003")]
    [InlineData("update(a, i, 0)", "W3003")]
    [InlineData("if i < 10 then a[i] else 0", "W3003")]
    [InlineData("if i >= 0 && i <= 10 then a[i] else 0", "W3003")]
    [InlineData("if i >= 0 || i < 10 then a[i] else 0", "W3003")]
    [InlineData("if inBounds(a, i) then 0 else a[i]", "W3003")]
    [InlineData("if inBounds(big, i) then a[i] else 0", "W3003")]
    [InlineData("if i >= 0 && i + 1 < 10 then a[i + 1] else 0", "W3003")]
    [InlineData("if valid(i) then a[j] else 0", "W3003")]
    [InlineData("if valid(i) then a[i + 1] else 0", "W3003")]
    [InlineData("a[limited(i, 0, 10)]", "W3003")]
    [InlineData("a[i % 10]", "W3003")]
    [InlineData("a[min(abs(i), 9)]", "W3003")]
    [InlineData("if f < 1.0f || f > 9.0f then 0 else a[truncateToInt(f) - 1]", "W3003")]
    [InlineData("elem(a, [0, i]v)", "W3003")]
    [InlineData("\\(int x) -> a[x]", "W3003")]
    [InlineData("loop n = 0 for k in 0..11 : n + a[k]", "W3003")]
    [InlineData("loop n = 0 for k in reverse 0..11 : n + a[k]", "W3003")]
    [InlineData("loop n = 0 for k in reverse -1..10 while n < 5 : n + a[k]", "W3003")]
    [InlineData("let use s in xs[k]", "W3003")]
    [InlineData("if inBounds(a, i) then (let i = i + 1 in a[i]) else 0", "W3003")]
    [InlineData("if let 1 = j then 0 else i / j", "W3004")]
    [InlineData("iterate(\\(int n, int k) -> (k < 10 ? a[k] : 0, n != 5), 0)", "W3003")]
    [InlineData("i / j", "W3004")]
    [InlineData("if j >= 0 then i % j else 0", "W3004")]
    [InlineData("if i != 0 && j != 0 then 1 / (i * j) else 0", "W3004")]
    [InlineData("if w != 0 then 1 / toInt32(w & -1) else 0", "W3004")]
    [InlineData("i / TABLE[j & 3]", "W3004")]
    public void Refuses(string body, string code) => Assert.Equal(code, Assert.Single(Refusals(Header + body)).Code);

    [Theory]
    [InlineData("def f(int n) int : n < 1 ? 0 : f(n - 1)", "W3001", 32)]
    [InlineData("def f(int n) int : g(n) def g(int n) int : n < 1 ? 0 : 1 + f(n - 1)", "W3001", 60)]
    [InlineData("def f(int n) int : call(f, n) def call(function<int, int> g, int n) int : g(n)", "W3001", 25)]
    [InlineData("data R = Wrap(function<R, int> f) def w(R r) int : match r { Wrap(f) => f(r) }", "W3002", 73)]
    [InlineData("import \"std/matrices\" def f(mat2 m, int i) : m[i]", "W3003", 46)]
    [InlineData("def at(array<int, 4> a, int i) : a[i] def f() : at([1]a4, 2)", "W3003", 34)]
    [InlineData(
        "def q<T>(T x, T y) : x / y def f(int i) : q(i, 1) + toInt32(q(1i64, toInt64(i))) + truncateToInt(q(1.0, 2.0))",
        "W3004",
        22)]
    public void RefusesADefinitionOnceAndSaysWhere(string source, string code, int column)
    {
        var refusal = Assert.Single(Refusals(source));
        Assert.Equal((code, column), (refusal.Code, refusal.Location.Column));
    }

    [Fact]
    public void AGuardHoldsAtTheEndOfALongChain()
    {
        string others = string.Concat(Enumerable.Range(1, 1000).Select(n => $" && i != {n}"));
        Assert.Empty(Refusals($"{Header}if j != 0{others} then i / j else 0"));
    }

    private static IReadOnlyList<Diagnostic> Refusals(string source)
    {
        var (compilation, diagnostics) = (new Subject(source).Compilation, new DiagnosticBag());
        Guarantees.CheckStrict([.. compilation.Functions, .. compilation.Constants], diagnostics);
        return diagnostics.Items;
    }
}
