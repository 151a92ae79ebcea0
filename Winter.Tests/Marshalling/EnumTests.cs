using System.Net;

namespace Winter.Tests.Marshalling;

public sealed class EnumTests
{
    private enum Tiny : sbyte { Low = sbyte.MinValue, High = sbyte.MaxValue }

    private enum Short : ushort { Low, High = ushort.MaxValue }

    private enum Unsigned : uint { Low, High = uint.MaxValue }

    private enum Wide : long { Low = long.MinValue, High = 5_000_000_000 }

    private enum Signed : long { Low = -5, High = -5_000_000_000 }

    private enum Widest : ulong { Low = 1, High = ulong.MaxValue }

    [Flags]
    private enum Access : uint { None = 0, Read = 1, Write = 2, Root = 1u << 31 }

    [Fact]
    public void MembersMayShareAValue()
    {
        var program = Compile<HttpStatusCode>("""
            def isMoved(HttpStatusCode c) : match c { Redirect => true, else => false }
            def found() : HttpStatusCode::Redirect
            """);

        Assert.Equal(true, program.Invoke("isMoved", HttpStatusCode.Found));
        Assert.Equal(HttpStatusCode.Found, program.Invoke("found"));
        Assert.Equal("HttpStatusCode::Found", program.InvokeAsValue("found").ToString());
    }

    [Fact]
    public void EveryUnderlyingTypeCrosses()
    {
        Flips(Tiny.Low, Tiny.High);
        Flips(Short.Low, Short.High);
        Flips(Unsigned.Low, Unsigned.High);
        Flips(Wide.Low, Wide.High);
        Flips(Widest.Low, Widest.High);

        static void Flips<T>(T low, T high)
            where T : struct, Enum
        {
            string name = typeof(T).Name;
            var program = Compile<T>($$"""
                def flip({{name}} e) : match e { Low => {{name}}::High, High => {{name}}::Low }
                def isLow({{name}} e) : e < {{name}}::High
                """);
            var (kernel, flip) = (program.GetMapKernel<T, T>("flip"), program.GetFunction<Func<T, T>>("flip"));
            T[] elements = [low, high];
            kernel.Run(elements, elements);

            Assert.Equal([high, low], elements);
            Assert.Equal((high, low), (flip(low), flip(high)));
            Assert.Equal<object?>([low, true], [program.Invoke("flip", high), program.Invoke("isLow", low)]);
            var stranger = (T)Enum.ToObject(typeof(T), 7);
            Assert.Throws<ArgumentException>(() => flip(stranger));
            Assert.Throws<ArgumentException>(() => kernel.Run([stranger], elements));
        }
    }

    [Fact]
    public void AProgramMayIgnoreTheMembersThatNoIntHolds()
    {
        Ignores(Unsigned.Low, Unsigned.High, 0);
        Ignores(Widest.Low, Widest.High, 1);
        Ignores(Signed.Low, Signed.High, -5);

        static void Ignores<T>(T low, T high, int value)
            where T : struct, Enum
        {
            string name = typeof(T).Name;
            var program = Compile<T>($$"""
                def number({{name}} e) int : toInt(e)
                def known({{name}} e) : match (e, 1) { (Low, _) => toInt({{name}}::Low) }
                def same({{name}} e) : e
                def whole({{name}} e) : toDouble(e) == toDouble(toInt({{name}}::High))
                def high() : {{name}}::High
                """);

            Assert.Equal<object?>([value, value], [program.Invoke("number", low), program.Invoke("known", low)]);
            Assert.Equal(value, program.GetFunction<Func<int, int>>("same")(value));
            Assert.Equal(true, program.Invoke("whole", high));
            Assert.All<Action>(
                [
                    () => program.Invoke("number", high), () => program.Invoke("known", high),
                    () => program.GetMapKernel<T, int>("number").Run([low, high], new int[2]),
                    () => program.GetFunction<Func<int>>("high")(),
                ],
                run => Assert.Equal(FaultKind.WideEnumMember, Assert.Throws<WinterRuntimeException>(run).Kind));
            Assert.Throws<WinterCompileException>(() => Compile<T>($"def f({name} e) : match e {{ High => 1 }}"));
        }
    }

    [Fact]
    public void AProgramsEnumCrossesAsItsBaseOrAsAnEnumWithItsValues()
    {
        var program = WinterProgram.Compile("""
            enum Ratio : double { Half = 0.5, Double = 2 }
            enum Gain : float { Half = 0.5 }
            enum Narrow : uint64 { Low, High = 65535 }
            def invert(Ratio r) : r == Ratio::Half ? Ratio::Double : Ratio::Half
            def gain(Gain g) : g
            def narrow(Narrow n) : n
            """);
        var invert = program.GetFunction<Func<double, double>>("invert");
        float[] gains = [0.5f];
        program.GetMapKernel<float, float>("gain").Run(gains, gains);

        Assert.Equal((2, 0.5f, 0.5f), (invert(0.5), gains[0], program.GetFunction<Func<float, float>>("gain")(0.5f)));
        Assert.Equal("Ratio::Double", program.InvokeAsValue("invert", 0.5).ToString());
        Assert.Equal(
            "1.5 is no member of the enum 'Ratio'.", Assert.Throws<ArgumentException>(() => invert(1.5)).Message);
        Assert.Equal(Short.High, program.GetFunction<Func<Short, Short>>("narrow")(Short.High));
        Assert.Throws<WinterCompileException>(() => program.GetFunction<Func<Unsigned, Unsigned>>("narrow"));
    }

    [Fact]
    public void TheNamesOfFlagsGiveWayToAnyOthers()
    {
        var options = new WinterOptions
        {
            Host = new WinterHost().WithFunction("grant", (Access access) => access | Access.Write),
        };
        var spaced = WinterProgram.Compile(
            "namespace Access { def Read() : 4u } def call(function<uint> f) : f() def f() : grant(call(Access::Read))",
            options);
        var layered = WinterProgram.Compile(
            "def get(Access a) : grant(a.bits) def f() : get(Access(1))",
            options with { Library = WinterProgram.Compile("struct Access { uint bits }") });

        Assert.Equal<object?>([6u, 3u], [spaced.Invoke("f"), layered.Invoke("f")]);
    }

    [Fact]
    public void FlagsAreNumbersWithNames()
    {
        var program = Compile<Access>("""
            def grant(Access a) Access : (a | Access::Write) & ~Access::Root
            def name(Access a) : match a { Access::None => "none", else => "some" }
            """);

        Assert.Equal(
            Access.Read | Access.Write, program.GetFunction<Func<Access, Access>>("grant")(Access.Read | Access.Root));
        Assert.Equal("none", program.Invoke("name", Access.None));
        Assert.Contains("`Access::Read`", Assert.Throws<WinterCompileException>(
            () => program.Evaluate("Access::Raed")).Diagnostics[0].ToString());
    }

    [Fact]
    public void FlagsAreDeclaredWithWhatMentionsThemAndMayBeHidden()
    {
        var options = new WinterOptions { Host = new WinterHost().WithFunction("first", (Access[] all) => all[0]) };

        Assert.Equal(2u, WinterProgram.Compile("def f() : first([Access::Write]va)", options).Invoke("f"));
        Assert.Equal(
            "Access::Read", WinterProgram.Compile("enum Access { Read }", options).Evaluate("Access::Read").ToString());
    }

    private static WinterProgram Compile<T>(string source)
        where T : struct => WinterProgram.Compile(source, new() { Host = new WinterHost().WithType<T>() });
}
