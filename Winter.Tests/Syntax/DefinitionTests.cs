namespace Winter.Tests.Syntax;

public sealed class DefinitionTests
{
    [Theory]
    [InlineData("", "")]
    [InlineData("def f<A, B>(A a, global B b, c) !noinline A : a", "def f<A, B>(A a, B b, c) NoInline A : a")]
    [InlineData("def f() !opencl_noinline:1 def g()m::T:2", "def f() OpenClNoInline : 1; def g() m::T : 2")]
    [InlineData("struct E { } struct S { float x, array<int, 2> y }", "struct E(); struct S(float x, Array<int, 2> y)")]
    [InlineData("N = a float M = b array<int, 1> K = c", "const N = a; const float M = b; const Array<int, 1> K = c")]
    [InlineData("x = y\n(1)", "const x = y(1)")]
    public void Classic(string source, string tree) => Parsed.File(source).ShouldBe(tree);

    [Theory]
    [InlineData("import \"std/é.win\"", "import std/é.win")]
    [InlineData(
        "namespace a { namespace b { N = 1 } def f() : 2 }",
        "namespace a(namespace b(const N = 1); def f() : 2)")]
    [InlineData("type v<T>= vector<T, 3> x = 1", "type v<T> = Vector<T, 3>; const x = 1")]
    [InlineData("extern def noise(vec3 p) float\nN = 1", "extern noise(vec3 p) float; const N = 1")]
    [InlineData("enum Mode { Flat, Smooth = 2 + 3, }", "enum Mode(Flat, Smooth (2 + 3))")]
    [InlineData("struct Pair<A, B> { A first, B second }", "struct Pair<A, B>(A first, B second)")]
    [InlineData("data O<T> = Some(T value) | None N = 1", "data O<T> = Some(T value), None(); const N = 1")]
    [InlineData("data S =\n | A\n | B", "data S = A(), B()")]
    public void Extensions(string source, string tree) => Parsed.File(source).ShouldBe(tree);

    [Theory]
    [InlineData("type = 1 data = type import = data", "const type = 1; const data = type; const import = data")]
    [InlineData("x = extern def f() : enum struct S { }", "const x = extern; def f() : enum; struct S()")]
    [InlineData("x = match struct S { } y = loop z = 1", "const x = match; struct S(); const y = loop; const z = 1")]
    [InlineData("struct data { } data d = make(1)", "struct data(); const data d = make(1)")]
    [InlineData("struct data { } data D = A | B", "struct data(); data D = A(), B()")]
    [InlineData("type t = type(1)", "const type t = type(1)")]
    [InlineData(
        "enum e = 1 namespace n = 2 import i = 3",
        "const enum e = 1; const namespace n = 2; const import i = 3")]
    [InlineData("def match(int loop) : loop x = 1", "def match(int loop) : loop; const x = 1")]
    [InlineData("def while(for type, with) data : with", "def while(for type, with) data : with")]
    public void NewKeywordsStayNames(string source, string tree) => Parsed.File(source).ShouldBe(tree);
}
