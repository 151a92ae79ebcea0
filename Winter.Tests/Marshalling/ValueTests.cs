using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text;

namespace Winter.Tests.Marshalling;

/// <summary>Each kind of value goes in, is changed by Winter, and comes out.</summary>
public sealed class ValueTests
{
    private const string Shapes = """
        data Shape = Circle(double radius) | Box(double height, double width) | Dot
        def f(Shape s) Shape : match s { Circle(r) => Box(r, 2 * r), Box(h, w) => Dot, Dot => Circle(1) }
        """;

    private const string Chains = """
        data Chain<T> = End | Link(T head, Chain<T> tail)
        def reverse(Chain<int> xs, Chain<int> done) Chain<int> :
            match xs { End => done, Link(x, rest) => reverse(rest, Link(x, done)) }
        def f(Chain<int> xs) Chain<int> : reverse(xs, End)
        """;

    private delegate ReadOnlySpan<float> SpanFunction(ReadOnlySpan<float> values, Span<int> indices);

    private delegate double ByReference(in Particle particle);

    [Fact]
    public void NumbersKeepTheirSignAndWidth()
    {
        Assert.Equal(sbyte.MinValue, Call<sbyte, sbyte>("def f(int8 x) : x + 1i8", sbyte.MaxValue));
        Assert.Equal(200, Call<byte, byte>("def f(uint8 x) : x * 2u8", 100));
        Assert.Equal(-2, Call<short, short>("def f(int16 x) : x - 1i16", -1));
        Assert.Equal(ushort.MaxValue, Call<ushort, ushort>("def f(uint16 x) : x - 1u16", 0));
        Assert.Equal(uint.MaxValue / 2, Call<uint, uint>("def f(uint x) : x / 2u", uint.MaxValue));
        Assert.Equal(long.MinValue, Call<long, long>("def f(int64 x) : x + 1", long.MaxValue));
        Assert.Equal(ulong.MaxValue, Call<ulong, ulong>("def f(uint64 x) : x - 1u64", 0));
        Assert.True(Call<bool, bool>("def f(bool x) : !x", false));
    }

    [Fact]
    public void TextIsCodePoints()
    {
        Assert.Equal(
            ("a😀!", 2L),
            Call<string, (string, long)>("""def f(string s) : (concatStrings(s, "!"), length(s))""", "a😀"));
        Assert.Equal(new Rune(0x1F600), Call<string, Rune>("def f(string s) : s[1]", "a😀"));
        Assert.Equal(0x1F600, Call<Rune, int>("def f(char c) : codePoint(c)", new Rune(0x1F600)));
        Assert.Equal('Ω', Call<char, char>("def f(char c) : c", 'Ω'));
        Assert.Equal("", Call<string, string>("def f(string s) : s", ""));
        Assert.Equal("\uFFFD", Call<string, string>("def f(string s) : s", "\uD800"));
        Assert.Throws<OverflowException>(() => Call<string, char>("def f(string s) : s[0]", "😀"));
    }

    [Fact]
    public void StructsMatchByNameInAnyOrder() => Assert.Equal(
        new Particle(new Vector3(2, 4, 6), 6, false, 8),
        Call<Particle, Particle>(
            """
            struct P { uint8 kind, bool is_alive, double mass, vector<float, 3> position }
            def f(P p) : P(p.kind + 1u8, !p.is_alive, p.mass + 1, p.position * 2.0f)
            """,
            new Particle(new Vector3(1, 2, 3), 5, true, 7)));

    [Fact]
    public void StructsMatchByPositionWhenTheNamesDiffer() => Assert.Equal(
        new Complex(2, -1),
        Call<Complex, Complex>("struct C { double re, double im } def f(C c) : C(c.im, -c.re)", new Complex(1, 2)));

    [Fact]
    public void ANameNeverGoesToAnotherField() => Assert.Throws<WinterCompileException>(
        () => Call<Vector2, float>("struct V { float y, float other } def f(V v) : v.y", Vector2.One));

    [Fact]
    public void AStructWithPrivateStateIsNoRecord() => Assert.Throws<WinterCompileException>(
        () => Call<DateTime, ulong>("struct D { uint64 data } def f(D d) : d.data", DateTime.UnixEpoch));

    [Fact]
    public void GenericStructsAndClassesCross()
    {
        Assert.Equal(new("a", 1), Call<Pair<int, string>, Pair<string, int>>(
            "struct Pair<A, B> { A first, B second } def f(Pair<int, string> p) : Pair(p.second, p.first)",
            new(1, "a")));
        Assert.Equal(new("Ada", 37), Call<Customer, Customer>(
            "struct Customer { string name, int age } def f(Customer c) : c with { age = c.age + 1 }", new("Ada", 36)));
    }

    [Fact]
    public void TuplesMayBeLongAndNested() => Assert.Equal(
        (1, 2, 3, 4, 5, 6, 7, 8L, (9f, "ten")),
        Call<(int, float), (int, int, int, int, int, int, int, long, (float, string))>(
            """def f(tuple<int, float> t) : (t[0], 2, 3, 4, 5, 6, 7, 8i64, (t[1], "ten"))""", (1, 9f)));

    [Fact]
    public void VectorsCrossInManyForms()
    {
        Assert.Equal(
            new Vector4(2, 4, 6, 8), Call<Vector4, Vector4>("def f(vector<float, 4> v) : v + v", new(1, 2, 3, 4)));
        Assert.Equal(
            new Vector2(2, 1),
            Call<Vector2, Vector2>("struct V { vector<float, 2> v } def f(V a) : V(a.v.yx)", new(1, 2)));
        Assert.Equal(new Vector3(3, 2, 1), Call<Vector3, Vector3>(
            "struct V { float x, float y, float z } def f(V a) : V(a.z, a.y, a.x)", new(1, 2, 3)));
        Assert.Equal(
            Vector128.Create(1, 4, 9, 16),
            Call<Vector128<int>, Vector128<int>>("def f(vector<int, 4> v) : v * v", Vector128.Create(1, 2, 3, 4)));
        Assert.Equal(
            Matrix4x4.Identity * 2,
            Call<Matrix4x4, Matrix4x4>("def f(vector<float, 16> m) : m + m", Matrix4x4.Identity));
        Assert.Equal([2.0, 4, 6], Call<double[], double[]>("def f(vector<double, 3> v) : v + v", [1, 2, 3]));
        Assert.Equal(5, Call<int, Three>("def f(int x) : [x, x + 1, x + 2]a", 3)[2]);
    }

    [Theory]
    [InlineData("array<int, 3>", 3)]
    [InlineData("array<int, 100>", 100)]
    [InlineData("varray<int>", 100)]
    [InlineData("varray<int>", 0)]
    public void SequencesCrossAsArraysAndLists(string type, int length)
    {
        string source = $@"def f({type} xs) : map(\(int x) -> x * 2, xs)";
        int[] input = [.. Enumerable.Range(1, length)];

        Assert.Equal(input.Select(x => x * 2), Call<int[], int[]>(source, input));
        Assert.Equal(input.Select(x => x * 2), Call<IEnumerable<int>, List<int>>(source, input.Select(x => x)));
        Assert.Equal(input.Select(x => x * 2), Call<List<int>, IReadOnlyList<int>>(source, [.. input]));
        int[] longer = [-1, .. input, -1];
        var part = new ArraySegment<int>(longer, 1, length);
        Assert.Equal(input.Select(x => x * 2), Call<ArraySegment<int>, Memory<int>>(source, part).ToArray());
        Assert.Equal(input.Select(x => x * 2), Call<Memory<int>, ReadOnlyMemory<int>>(source, part).ToArray());
        Assert.Equal(input.Select(x => x * 2), Call<ReadOnlyMemory<int>, ArraySegment<int>>(source, part));
    }

    [Fact]
    public void SpansAndReferencesAreParameters()
    {
        var program = WinterProgram.Compile("""
            struct P { vector<float, 3> position, double mass, bool isAlive, uint8 kind }
            def pick(varray<float> values, varray<int> at) : map(\(int i) -> values[i], at)
            def weigh(P p) : p.mass
            """);

        Assert.Equal([30f, 10f], program.GetFunction<SpanFunction>("pick")([10, 20, 30], [2, 0]).ToArray());
        Assert.Equal(4, program.GetFunction<ByReference>("weigh")(new Particle { Mass = 4 }));
    }

    [Fact]
    public void SequencesNest()
    {
        int[][] rows = [.. Enumerable.Range(0, 40).Select(row => Enumerable.Range(row * 100, 30).ToArray())];
        var named = Call<Named[], Named[]>(
            "struct N { string name, varray<int> scores } def f(varray<N> ns) : [ns[1], ns[0]]va",
            [new("a", [1, 2]), new("b", [])]);

        Assert.Equal(3929, Call<int[][], int>("def f(array<array<int, 30>, 40> m) : m[39][29]", rows));
        Assert.Equal(rows, Call<int[][], int[][]>("def f(array<array<int, 30>, 40> m) : m", rows));
        Assert.Equal(rows, Call<int[][], int[][]>("def f(varray<array<int, 30>> m) : m", rows));
        Assert.Equal(["b:", "a:1,2"], named.Select(n => $"{n.Name}:{string.Join(',', n.Scores)}"));
    }

    [Fact]
    public void AnArrayOfTheWrongLengthIsRefused() => Assert.Equal(
        "Winter needs 3 elements here, and was given 2.",
        Assert.Throws<ArgumentException>(() => Call<int[], int>("def f(array<int, 3> xs) : xs[2]", [1, 2])).Message);

    [Fact]
    public void ArraysThatComeOutAreCopies()
    {
        var program = WinterProgram.Compile("TABLE = [7]a100 def table() : TABLE def same(varray<int> xs) : xs");
        var table = program.GetFunction<Func<int[]>>("table");
        int[] input = [1, 2];

        table()[0] = 0;
        ((int[])program.Invoke("table")!)[1] = 0;

        Assert.All(table(), element => Assert.Equal(7, element));
        Assert.NotSame(input, program.GetFunction<Func<int[], int[]>>("same")(input));
    }

    [Fact]
    public void WinterNeitherChangesNorKeepsAnArrayThatGoesIn()
    {
        var program = WinterProgram.Compile(
            @"def set(varray<int> xs) : update(xs, 0, 9) def keep(varray<int> xs) : \(int i) -> xs[i]");
        int[] input = [1, 2];

        Assert.Equal([9, 2], program.GetFunction<Func<int[], int[]>>("set")(input));
        var kept = program.GetFunction<Func<int[], Func<int, int>>>("keep")(input);
        var value = program.InvokeAsValue("keep", input);
        input[1] = 0;

        Assert.Equal((1, 2, 2), (kept(0), kept(1), value.As<Func<int, int>>()(1)));
    }

    [Fact]
    public void EveryNaNThatComesOutIsTheSame()
    {
        float odd = BitConverter.Int32BitsToSingle(0x7FC01234);
        float[] results =
        [
            Call<float, float>("def f(float x) : x", odd),
            Call<float[], float[]>("def f(varray<float> xs) : xs", [odd])[0],
            Call<float, Func<float>>(@"def f(float x) : \() -> x", odd)(),
        ];

        Assert.All(
            results,
            result => Assert.Equal(BitConverter.SingleToInt32Bits(float.NaN), BitConverter.SingleToInt32Bits(result)));
    }

    [Fact]
    public void AnOpaqueIsTheVeryObject()
    {
        var (one, other) = (new Customer("a", 1), new Customer("a", 1));
        var equal = WinterProgram.Compile("def f(opaque a, opaque b) : a == b")
            .GetFunction<Func<object?, object?, bool>>("f");

        Assert.Same(one, Call<Customer, Customer>("def f(opaque x) : x", one));
        Assert.Null(Call<Customer?, Customer?>("def f(opaque x) : x", null));
        Assert.Equal(DateTime.UnixEpoch, Call<DateTime, DateTime>("def f(opaque x) : x", DateTime.UnixEpoch));
        Assert.Equal(4096, Call<nint, long>("def f(opaque x) : toInt(x)", 4096));
        Assert.Equal((true, false, true), (equal(one, one), equal(one, other), equal(null, null)));
        Assert.Throws<InvalidCastException>(() => Call<Customer, Shape>("def f(opaque x) : x", one));
    }

    [Fact]
    public void OpaquesThatHoldEqualStructsAreEqual()
    {
        var program = WinterProgram.Compile("""
            def same(opaque a, opaque b) : a == b
            def nested(opaque a, opaque b) : !([(1, a)]va != [(1, b)]va)
            """);
        var (day, later) = (DateTime.UnixEpoch, DateTime.UnixEpoch.AddDays(1));
        var same = program.GetFunction<Func<DateTime, DateTime?, bool>>("same");
        bool[] each = new bool[2];
        program.GetMapKernel<DateTime, DateTime, bool>("same").Run([day, day], [day, later], each);

        Assert.Equal([true, false], each);
        Assert.Equal((true, false, false), (same(day, day), same(day, later), same(day, null)));
        Assert.All(["same", "nested"], name => Assert.Equal(
            (true, true, false, false),
            (Same(name, day, day), Same(name, 1.0m, 1.00m), Same(name, 1m, 2m), Same(name, Guid.Empty, day))));

        bool Same(string name, object a, object b) => (bool)program.Invoke(name, a, b)!;
    }

    [Fact]
    public void DelegatesAreFunctions()
    {
        var twice = Call<Func<string, string>, Func<string, string>>(
            @"def f(function<string, string> g) : \(string s) -> g(g(s))", s => s + "!");

        Assert.Equal("a!!", twice("a"));
    }

    [Fact]
    public void EnumsMatchByNameAndValue()
    {
        const string Source =
            "enum Mode { Flat, Smooth = 5 } def f(Mode m) : m == Mode::Flat ? Mode::Smooth : Mode::Flat";

        Assert.Equal(Mode.Smooth, Call<Mode, Mode>(Source, Mode.Flat));
        Assert.Equal(0, Call<int, int>(Source, 5));
        Assert.Equal(-1, Call<Side, int>("def f(int x) : x", Side.Left));
        Assert.Equal(
            "3 is no member of the enum 'Mode'.",
            Assert.Throws<ArgumentException>(() => Call<Mode, Mode>(Source, (Mode)3)).Message);
        Assert.Throws<WinterCompileException>(
            () => Call<Mode, Mode>("enum Mode { Flat, Smooth } def f(Mode m) : m", Mode.Flat));
    }

    [Fact]
    public void DataIsAHierarchyOfRecords()
    {
        Assert.Equal(new Box(Width: 6, Height: 3), Call<Shape, Shape>(Shapes, new Circle(3)));
        Assert.Equal(new Dot(), Call<Shape, Shape>(Shapes, new Box(1, 2)));
        Assert.Equal(new Circle(1), Call<Shape, Shape>(Shapes, new Dot()));
        Assert.Contains(
            "no case for Blob", Assert.Throws<ArgumentException>(() => Call<Shape, Shape>(Shapes, new Blob())).Message);
    }

    [Fact]
    public void AnOptionIsAValueOrNull()
    {
        const string Source = """
            data Option<T> = Some(T value) | None
            def f(Option<int> n) Option<string> : match n { Some(x) => Some(x > 0 ? "plus" : "minus"), None => None }
            def f(Option<string> s) Option<int64> : match s { Some(x) => Some(length(x)), None => None }
            """;

        Assert.Equal(("plus", null), (Call<int?, string?>(Source, 1), Call<int?, string?>(Source, null)));
        Assert.Equal((3L, null), (Call<string?, long?>(Source, "abc"), Call<string?, long?>(Source, null)));
    }

    [Fact]
    public void ALongListCrossesOnASmallStack() => SmallStack.Run(() =>
    {
        var list = Enumerable.Range(0, 100_000).Aggregate(
            (Chain<int>)new Chain<int>.End(), (tail, i) => new Chain<int>.Link(i, tail));
        int count = 0;

        for (list = Call<Chain<int>, Chain<int>>(Chains, list); list is Chain<int>.Link link; list = link.Tail)
        {
            Assert.Equal(count++, link.Head);
        }

        Assert.Equal(100_000, count);
    });

    [Fact]
    public void AListThatHoldsItselfIsRefused()
    {
        var circle = new Chain<int>.Link(1, new Chain<int>.End());
        circle.Tail = circle;

        Assert.Contains(
            "holds itself",
            Assert.Throws<ArgumentException>(() => Call<Chain<int>, Chain<int>>(Chains, circle)).Message);
    }

    [Fact]
    public void NodesMayHoldListsOfNodes()
    {
        var program = WinterProgram.Compile("""
            data Folder = File(string name) | Directory(varray<Folder> entries)
            def size(Folder f) int : match f { File(_) => 1, Directory(all) => loop n = 0 for e in all : n + size(e) }
            def twice(Folder f) : Directory([f, Directory([f]va)]va)
            """);
        var size = program.GetFunction<Func<Folder, int>>("size");
        var twice = program.GetFunction<Func<Folder, Folder>>("twice");
        var changing = new Folder.Directory(Enumerable.Range(0, 2).Select(i => new Folder.File($"{i}")));

        Assert.Equal(4, size(twice(twice(new Folder.File("a")))));
        Assert.Contains("changes as it is read", Assert.Throws<ArgumentException>(() => size(changing)).Message);
    }

    [Fact]
    public void AValueOfVeryManyNumbersCrosses()
    {
        var program = WinterProgram.Compile("""
            type V = vector<float, 127>
            def make(float x) : let v = [x]v127 in (v, v, v, v, v + v)
            def last(tuple<V, V, V, V, V> all) : all[4][126]
            """);

        Assert.Equal(2f, program.Invoke("last", program.Invoke("make", 1f)));
        Assert.Equal(4f, program.InvokeAsValue("make", 2f)[4][126].As<float>());
    }

    [Fact]
    public void SharedNodesStayShared()
    {
        var program = WinterProgram.Compile("""
            struct Fork { Tree left, Tree right }
            data Tree = Leaf | Node(Fork fork)
            def grow(int depth) Tree : depth == 0 ? Leaf : let below = grow(depth - 1) in Node(Fork(below, below))
            def depth(Tree t) int : match t { Leaf => 0, Node(fork) => 1 + depth(fork.right) }
            """);

        var tree = program.GetFunction<Func<int, Tree>>("grow")(100);

        Assert.Same(tree.Left, tree.Right);
        Assert.Equal(100, program.GetFunction<Func<Tree, int>>("depth")(tree));
    }

    [Fact]
    public void ANullIsAClearError()
    {
        Assert.Equal("A null string cannot be given to Winter.", NullError<string>("def f(string s) : 1"));
        Assert.Equal("A null int[] cannot be given to Winter.", NullError<int[]>("def f(varray<int> xs) : 1"));
        Assert.Equal("A null Func<int> cannot be given to Winter.", NullError<Func<int>>("def f(function<int> g) : 1"));
        Assert.Equal(
            "A null Customer cannot be given to Winter.",
            NullError<Customer>("struct C { string name, int age } def f(C c) : 1"));
        Assert.Equal(
            "A null Shape cannot be given to Winter.",
            NullError<Shape>("data S = Dot | Circle(double radius) def f(S s) : 1"));
        Assert.Equal(
            "A null string cannot be given to Winter.",
            NullError<Named>("struct N { string name, varray<int> scores } def f(N n) : 1"));
    }

    private static string NullError<T>(string source) =>
        Assert.Throws<ArgumentException>(() => Call<T, int>(source, default!)).Message;

    private static TResult Call<T, TResult>(string source, T argument) =>
        WinterProgram.Compile(source).GetFunction<Func<T, TResult>>("f")(argument);
}
