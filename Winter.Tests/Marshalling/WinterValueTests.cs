using System.Numerics;
using System.Text;

namespace Winter.Tests.Marshalling;

public sealed class WinterValueTests
{
    private const string Source = """
        struct Point { int x, float y }
        struct Empty {}
        enum Mode { Flat, Smooth = 5 }
        data List = Nil | Cons(int head, List tail)
        namespace shapes { struct Disc { double r } data Shape = Round(Disc disc) | Nothing }
        def count(int n) List : loop list = Cons(0, Nil) for i in 1..n : Cons(i, list)
        def moved(Point p) : p with { x = p.x + 1 }
        """;

    private static readonly WinterProgram Program = WinterProgram.Compile(Source);

    [Theory]
    [InlineData("true")]
    [InlineData(
        "(-2147483648, 4294967295u, -128i8, 255u8, -1i16, 65535u16, -9223372036854775808i64, 18446744073709551615u64)")]
    [InlineData("(1.0, -0.0, 0.1, 1.0e300, 5.0e-324, 0.1f, -1.5e-10f, 3.4028235e38f)")]
    [InlineData("(floatNaN(), doubleNaN(), (1.0f / 0.0f), (-1.0 / 0.0))")]
    [InlineData(@"('a', '\'', '""', '\\', '\n', 'Ω', '\u{0}', '\u{200B}')")]
    [InlineData(@"""it's \""😀\"" \\ \t\r\u{1B}""")]
    [InlineData("([1]t, [1, 2]a, [1.0f, 2.0f]v, [[1]va, [2, 3]va]va, (1..5), \"\")")]
    [InlineData("(Point(1, 2.0f), Empty(), Mode::Smooth, Cons(1, Cons(2, Nil)))")]
    [InlineData("(shapes::Round(shapes::Disc(1.0)), shapes::Nothing)")]
    [InlineData("makeVArray([Point(0, 0.0f), Nil, \"\", [0]a20, Mode::Flat]t, 0i64)")]
    public void ALiteralPrintsAsItself(string literal) => Assert.Equal(literal, Program.Evaluate(literal).ToString());

    [Fact]
    public void ADoubleHasASuffixWhereLiteralsAreFloats()
    {
        var program = WinterProgram.Compile(
            "def f() : (1.5, 1.5d)", new WinterOptions { FloatLiteralsAreDouble = false });

        Assert.Equal("(1.5f, 1.5d)", program.Format(program.Invoke("f")));
    }

    [Fact]
    public void WhatHasNoLiteralShowsItsType() =>
        Assert.Equal("<function<int, int>>", Program.Evaluate(@"\(int x) -> x").ToString());

    [Fact]
    public void ADeepValuePrintsOnASmallStack() => SmallStack.Run(
        () => Assert.EndsWith("Cons(0, Nil" + new string(')', 50_000), Program.Evaluate("count(50000)").ToString()));

    [Fact]
    public void AValueCanBeLookedInto()
    {
        var value = Program.Evaluate("(Point(1, 2.0f), count(2), \"é\", Mode::Smooth)");

        Assert.Equal(("tuple<Point, List, string, Mode>", 4), (value.Type, value.Count));
        Assert.Equal(2f, value[0]["y"].As<float>());
        Assert.Equal(("Cons", 0, "Nil"), (value[1].Case, value[1]["tail"]["head"].As<int>(), value[1][1][1].Case));
        Assert.Equal(new Rune('é'), value[2][0].ToObject());
        Assert.Equal("Smooth", value[3].Case);
        Assert.Throws<KeyNotFoundException>(() => value[0]["z"]);
        Assert.Throws<ArgumentOutOfRangeException>(() => value[4]);
        Assert.Throws<InvalidCastException>(() => value[2].As<int>());
    }

    [Fact]
    public void AValueConvertsToTheTypeMostLikeIt()
    {
        Assert.Equal((1, "a", new Vector2(1, 2)), Program.Evaluate("(1, \"a\", [1.0f, 2.0f]v)").ToObject());
        Assert.Equal([1L, 2L], Assert.IsType<long[]>(Program.Evaluate("[1i64, 2i64]a").ToObject()));
        Assert.IsType<WinterValue>(Program.Evaluate("Point(1, 2)").ToObject());
    }

    [Fact]
    public void AValueGoesBackToItsOwnProgramOnly()
    {
        var point = Program.Evaluate("Point(1, 2)");
        var other = WinterProgram.Compile(Source).GetFunction<Func<WinterValue, WinterValue>>("moved");

        Assert.Equal("Point(3, 2.0f)", Program.Invoke("moved", Program.Invoke("moved", point))!.ToString());
        Assert.Equal((2, 2f), Program.GetFunction<Func<WinterValue, (int, float)>>("moved")(point));
        Assert.Contains("another program", Assert.Throws<ArgumentException>(() => other(point)).Message);
        Assert.Contains(
            "Point of another program",
            Assert.Throws<WinterCompileException>(() => WinterProgram.Compile(Source).Invoke("moved", point)).Message);
    }

    [Fact]
    public void AnExpressionAdaptsToTheTypeAskedFor() =>
        Assert.Equal("2.0f", Program.Evaluate("2", "float").ToString());

    [Fact]
    public void WritingCanBeCutShortOrCancelled()
    {
        var huge = Program.Evaluate("makeVArray(makeVArray(7, 1000000), 1000000)");

        Assert.Equal(("[[7, 7...", "[1]va"), (Program.Format(huge, 6), Program.Format(Program.Evaluate("[1]va"), 5)));
        Assert.Equal("\"...", Program.Format("\U0001F600", 2));
        Assert.Throws<OperationCanceledException>(() => Program.Format(huge, new CancellationToken(canceled: true)));
    }

    [Fact]
    public void SharedPartsAreWrittenInFull()
    {
        var program = WinterProgram.Compile("""
            data Tree = Leaf | Fork(Tree left, int n, Tree right)
            def grow(int n) : loop t = Leaf for i in 0..n : Fork(t, i, t)
            """);
        string expected = Enumerable.Range(0, 12).Aggregate("Leaf", (tree, i) => $"Fork({tree}, {i}, {tree})");

        Assert.Equal(expected, program.InvokeAsValue("grow", 12).ToString());
        Assert.Equal((1 << 24) + 3, program.InvokeAsValue("grow", 100).ToString().Length);
    }
}
