namespace Winter.Tests.Binding;

/// <summary>Each source has exactly one diagnostic, so every case also shows that there is no cascade.</summary>
public sealed class DiagnosticTests
{
    [Theory]
    [InlineData("def f(int count) : «cuont» + 1", "W2001", "did you mean `count`?")]
    [InlineData("LIMIT = 1 def f() : «limit»", "W2001", "did you mean `LIMIT`?")]
    [InlineData("enum Mode { Flat } def f() : «Flat»", "W2001", "did you mean `Mode::Flat`?")]
    [InlineData("def f() : «sqtr»(2.0)", "W2002", "did you mean `sqrt`?")]
    [InlineData("def f() : «atna2»(2.0, 1.0)", "W2002", "did you mean `atan2`?")]
    [InlineData("def f(string s) : «len»(s)", "W2002", "did you mean `length`?")]
    [InlineData("def f(«long» n) : 1", "W2003", "did you mean `int64`?")]
    [InlineData("def f() : «float»", "W2007", "is a type")]
    [InlineData("def f(int n) : «float»(n)", "W2002", "did you mean `toFloat`?")]
    [InlineData("def f(«flaot» x) : x + 1 def g() : f(1)", "W2003", "did you mean `float`?")]
    [InlineData("struct S { «Missing» m } def f(S s) : s.m + S(1).m", "W2003", "no type named `Missing`")]
    [InlineData("struct S { int width } def f(S s) : s.«widht»", "W2004", "did you mean `width`?")]
    [InlineData("struct S { int a } struct T { int b } def f(S s) : s.«b»", "W2004", "S has no field")]
    [InlineData("def f(int a) : 1 def «f»(int b) : 2 def g() : f(1)", "W2005", "f(int) is already defined")]
    [InlineData("def f<A>(A a) : 1 def «f»<B>(B b) : 2", "W2005", "already defined")]
    [InlineData("struct S { int a } def «a»(S s) : 1", "W2005", "a(S) is already defined")]
    [InlineData("struct S { int a, int «a» }", "W2005", "the field `a`")]
    [InlineData("struct S { } enum «S» { A }", "W2005", "the type `S`")]
    [InlineData("N = 1 «N» = 2", "W2005", "the constant `N`")]
    [InlineData("def f() : let n = «n» + 1 in n", "W2006", "its own definition")]
    [InlineData("enum E { A = 1, «A» = 2 }", "W2005", "`A`")]
    [InlineData("enum E : «string» { A = 1.5 }", "W2101", "a number type")]
    [InlineData("enum E : double { A = «doubleNaN()» }", "W2101", "NaN")]
    [InlineData("enum E : uint8 { A = 255, «B» }", "W2103", "256 does not fit")]
    [InlineData("enum E : uint { A = «-1» }", "W2103", "-1 does not fit")]
    [InlineData("enum E : float { A = 1e10, «B» }", "W2103", "one more")]
    [InlineData("type T = int def f() : «T»", "W2007", "is a type")]
    [InlineData("A = B + 1 B = «A» + 1 def f() float : A", "W2008", "depends on itself")]
    [InlineData("A = f() def f() int : «A»", "W2008", "depends on itself")]
    [InlineData("data A = X data B = X def f() : «X»", "W2009", "A::X or B::X")]
    [InlineData("import «\"a.win\"» def f(Shape s) : area(s) + PI", "W2011", "standard library only")]
    [InlineData("extern def «f»<T>(T x) T", "W2013", "cannot be generic")]
    public void Names(string marked, string code, string message) => Check(marked, code, message);

    [Theory]
    [InlineData("def f(int n) float : «n»", "W2101", "expected float, but found int")]
    [InlineData("def f(int n) : if «n» then 1 else 2", "W2101", "expected bool")]
    [InlineData("def f(bool b) int : if b then 1 else «\"two\"»", "W2101", "found string")]
    [InlineData("def f() tuple<int, bool> : (1, «2»)", "W2101", "expected bool")]
    [InlineData("def f(int a, bool b) : a def g() : f(1, «2.0»)", "W2101", "expected bool, but found double")]
    [InlineData("def f(array<int, 2> xs) : xs[«0.5»]", "W2101", "expected an integer")]
    [InlineData("def f(bool b) : if b then 'a' else «true»", "W2102", "branches must have one type")]
    [InlineData("def f(float x, int n) : [x, «n»]a", "W2102", "elements must have one type")]
    [InlineData("def f(uint8 n) : n + «300»", "W2103", "300 does not fit in uint8")]
    [InlineData("def f(float x) : x * «16777217»", "W2104", "no exact value")]
    [InlineData("struct P<A> { A a } def f(«P» p) : 1", "W2105", "takes 1 type argument")]
    [InlineData("def f(«varray<int, int>» p) : 1", "W2106", "varray<float>")]
    [InlineData("def f(«vector<float, 128>» v) : 1", "W2107", "from 1 to 127")]
    [InlineData("def f(«vector<bool, 2>» v) : 1", "W2108", "holds numbers")]
    [InlineData("def f<N>(array<int, N> xs) : let «N» n = 1 in n def g() : f([1]a)", "W2109", "a length")]
    [InlineData("type «A» = varray<B> type B = A", "W2110", "in terms of itself")]
    [InlineData("struct «A» { B b } struct B { array<A, 2> a } def f(A a) : a == a", "W2111", "contains itself")]
    [InlineData("def f() : let a, b = «(1, 2, 3)» in a + b", "W2112", "tuple of 2 elements")]
    [InlineData("def «f»(int n) : f(n) + f(n - 1) def g() : f(1) + 1", "W2113", "cannot be inferred")]
    [InlineData("def zero<T>() T : 0 def f() : «zero()»", "W2114", "what T is")]
    [InlineData("data V<N> = Full(array<int, N> xs) | Empty def f() : «Empty»", "W2114", "what N is")]
    [InlineData("struct M<T, N> { array<T, N> a } def f(«M<2, 2>» m) : 1", "W2109", "`2` stands for a length")]
    [InlineData("data O<T> = S(T v) | N def f(«O<3>» o) : 1", "W2109", "`3` stands for a length")]
    [InlineData("struct M<T, N> { array<T, N> a } def f(«M<int, int>» m) : 1", "W2101", "expected a length")]
    [InlineData("struct M<T, N> { array<T, N - 1> a } def f(«M<int, 1>» m) : 1", "W2107", "not 0")]
    [InlineData("def zero<T>() T : 0 def f() : loop s = «zero()» while false : s", "W2115", "loop's state")]
    public void Types(string marked, string code, string message) => Check(marked, code, message);

    [Theory]
    [InlineData("def f() : «sqrt»(true)", "W2201", "sqrt(bool)")]
    [InlineData("def f(int a, float b) : 1 def f(float a, int b) : 2 def g() : «f»(1, 1)", "W2202", "ambiguous")]
    [InlineData("def f(int a) : a def g() : «f»(1, 2)", "W2203", "takes 1 argument, but is given 2")]
    [InlineData("def f(int a) : «a»(1)", "W2204", "not a function")]
    [InlineData("def f(int a, float b) : a «*» b + 1", "W2205", "`*` is not defined for int and float")]
    [InlineData("def f(bool b) : «-b»", "W2205", "`-` is not defined for bool")]
    [InlineData("def f(int a) : «a»[0]", "W2206", "int cannot be indexed")]
    [InlineData("def f(int a) : a / («2 - 2»)", "W2301", "division by zero")]
    [InlineData("def f(array<int, 2> xs) : xs[«2»]", "W2302", "from 0 to 1")]
    [InlineData("def f(int i) : (1, 2)[«i»]", "W2303", "a tuple's index")]
    [InlineData("def d(int a) : 1 / a «X» = d(0) Y = X + 1", "W2304", "cannot be computed")]
    [InlineData("data D = A | B(int n) def f(D d) : «match d» { A => 1 }", "W2401", "no arm fits B(_)")]
    [InlineData("def f(bool b) : «match b» { true => 1 }", "W2401", "no arm fits false")]
    [InlineData("def f(int n) : «match n» { 1 => 1 }", "W2401", "`else` arm")]
    [InlineData("data D = B(int n) def f(D d) : match d { «B(x, y)» => x + y }", "W2402", "has 1 field")]
    public void Expressions(string marked, string code, string message) => Check(marked, code, message);

    [Theory]
    [InlineData("def f(int n) : match n { x => 1, «2» => 2 }", "W2901")]
    [InlineData("def f(bool b) : match b { true => 1, false => 2, «else» => 3 }", "W2901")]
    [InlineData("def f(int n) : match (n, n) { (1, _) => 1, «(1, 2)» => 2, else => 3 }", "W2901")]
    [InlineData("struct S { int n } def op_eq(S a, S b) : true def f(S s) : s «!=» s", "W2902")]
    [InlineData("def f() float : «1e45»", "W1902")]
    public void Warnings(string marked, string code)
    {
        var warning = Bound.Marked(marked);
        Assert.Equal((code, DiagnosticSeverity.Warning), (warning.Code, warning.Severity));
    }

    [Theory]
    [InlineData("def f(int n) : n + \ndef g() : f(1) + 1")]
    [InlineData("struct S { int a, , int b }\ndef g(S s) : s.a + S(1, 2).b")]
    [InlineData("def f(int n) : n <= 0 ? missing : f(n - 1)")]
    [InlineData("def f(float x) : loop s = 0 for i in 0..2 : s + missing")]
    [InlineData("def f(int n) : let a = missing b, c = a in match b { (x, y) => x[c](y).z }")]
    [InlineData("def f<T>(T x) : missing def g() : (f(1), f(2.0), f(true))")]
    public void OneMistakeDrawsOneError(string source) => Assert.Single(Bound.Program(source).Diagnostics);

    [Fact]
    public void SeveralErrorsComeInTheOrderOfTheSource()
    {
        var program = Bound.Program("def f() : g() + a\ndef g() : b\nC = c\nstruct S { D d }");
        Assert.Equal([1, 2, 3, 4], program.Diagnostics.Select(diagnostic => diagnostic.Location.Line));
    }

    [Fact]
    public void TheCandidatesAreListed()
    {
        var error = Bound.Marked("def abs(bool b) : b\ndef abs<T>(varray<T> xs) T : xs[0]\ndef f() : «abs»('c')");
        Assert.Equal(
            [("candidate: abs(bool b)", 1), ("candidate: abs<T>(varray<T> xs) T", 2), ("candidate: abs(number)", null)],
            error.Notes.Select(note => (note.Message, note.Location?.Line)));
    }

    [Fact]
    public void AnErrorInAGenericShowsTheWayToIt()
    {
        var error =
            Bound.Marked("def inner<T>(T x) : x «*» x\ndef outer(y) : inner(y)\ndef f() : outer(1) + outer(true)");
        Assert.Equal(
            [("in inner(bool), used here", 2), ("in outer(bool), used here", 3)],
            error.Notes.Select(note => (note.Message, note.Location!.Line)));
    }

    [Fact]
    public void AnErrorInTheStandardLibraryIsShownAtItsUse()
    {
        Assert.Equal("W2207", Bound.Marked("import \"std/numbers\" def f() : «square»(true)").Code);

        var error = Bound.Marked("import \"std/interpolation\" struct S { } def f(S s) : «smoothstep(s, s, s)»");
        Assert.Equal(("W2208", "the library cannot compute smoothstep(S, S, S)"), (error.Code, error.Message));
        Assert.Equal(new DiagnosticNote("that is because `*` is not defined for S and S"), Assert.Single(error.Notes));
    }

    [Theory]
    [InlineData("def f(float x) : «mix»(0, 1, x)")]
    [InlineData("def f(float x) : «atan»(x, x)")]
    [InlineData("def f(float x) : x.«inversesqrt»")]
    [InlineData("def f(int n) : «float»(n)")]
    [InlineData("def f(vector<float, 2> v) : «vec4»(v, 0, 1)")]
    [InlineData("import \"std/vectors\" def f(vec2 v) : «ivec2»(v)")]
    [InlineData("import \"std/matrices\" def f() : «mat2»(1, 2, 3, 4)")]
    [InlineData("import \"std/matrices\" def f(vec2 v, mat2 m) : v «*» m")]
    public void AHabitFromGlslNamesTheImport(string marked) => Assert.StartsWith(
        "`import \"std/glsl\"` defines", Assert.Single(Bound.Marked(marked).Notes).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("def f<«Rael» T>(T x) : x class Real = float", "W2016", "did you mean `Real`?")]
    [InlineData("def f<«float» T>(T x) : x", "W2016", "no class named `float`")]
    [InlineData("class C = int | «flaot» def f<C T>(T x) : x def g() : f(1.0f)", "W2003", "did you mean `float`?")]
    [InlineData("class C = int def f<C T>(T x) : 1 def «f»<C U>(U x) : 2 def g() : f(1)", "W2005", "already defined")]
    [InlineData("class C = int def f(«C» x) : x", "W2133", "is a class")]
    [InlineData("struct V { int x } def f() : let use p = «nothing» in x + y", "W2001", "`nothing`")]
    [InlineData("def f(use int «n») : x + y", "W2130", "`n` is int")]
    [InlineData("def f(x) «typeof(f(x))» : x def g() int : 1 + 0 * f(1)", "W2110", "in terms of itself")]
    [InlineData("struct S { baseof(«S») s }", "W2131", "this is S")]
    public void UseClassesAndTypeQueries(string marked, string code, string message) => Check(marked, code, message);

    [Fact]
    public void AnIfLetThatCannotFailDrawsAWarning() =>
        Assert.Equal("W2901", Bound.Marked("def f(int n) : if let «m» = n then m else 0").Code);

    [Fact]
    public void AGenericThatFailedOnlyOnTrialIsNotReported() =>
        Bound.Valid("def size(x) : x.missing def size(int a, int b) : a + b def f(int n) : n.size(2)");

    [Theory]
    [InlineData("def f(int n, float x) : n «+» x", "use toFloat")]
    [InlineData("def f(float x) int : «x»", "use truncateToInt")]
    [InlineData("struct S { } def f(S s) : s «+» 1", "define op_add(S, int)")]
    [InlineData("def f(float x) : x «^» 2", "pow(x, y)")]
    [InlineData("def f(float x) : 0 < x «<» 1", "do not chain")]
    [InlineData("def f(string s) : s «+» s", "concatStrings")]
    [InlineData("def f(float x) : «clamp»(x, 0, 1)", "import \"std/interpolation\"")]
    [InlineData("def f(float x) : x.«clamp»(0, 1)", "import \"std/interpolation\"")]
    [InlineData("def f(«vec3» v) : 1", "import \"std/vectors\"")]
    [InlineData("def f(«Complex»<float> z) : 1", "import \"std/complex\"")]
    [InlineData("def f() : «PI»", "import \"std/numbers\"")]
    [InlineData("enum Mode { Flat } def f() : «Mode».Flat", "`Mode::Flat`")]
    [InlineData("data D = A(int n) | B def f(D d) : d.«n»", "read it with `match`")]
    [InlineData("«const» K = 3", "there is no `const`")]
    public void ANoteSaysWhatToDo(string marked, string advice) =>
        Assert.Contains(advice, Bound.Marked(marked).Notes[0].Message, StringComparison.Ordinal);

    private static void Check(string marked, string code, string message)
    {
        var error = Bound.Marked(marked);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal((code, DiagnosticSeverity.Error), (error.Code, error.Severity));
    }
}
