using Winter.Syntax;

namespace Winter.Tests.Syntax;

public sealed class ScaleTests
{
    private const int Limit = SyntaxLimits.DefaultNestingDepth;

    /// <summary>
    /// What comes first, what opens each level, the middle, what closes each level, and what comes last.
    /// </summary>
    public static TheoryData<string, string, string, string, string> Nestings => new()
    {
        { "x = ", "(", "1", ")", "" },
        { "x = ", "-(", "1", ")", "" },
        { "x = ", "f(", "1", ")", "" },
        { "x = ", "a[", "1", "]", "" },
        { "x = ", "[", "1", "]a", "" },
        { "x = ", "!", "!a", "", "" },
        { "x = ", "if(a, 1, ", "1", ")", "" },
        { "x = ", "if ", "a", " -1 else 2", "" },
        { "x = ", "if a then ", "1", " else 2", "" },
        { "x = ", "a ? ", "1", " : 2", "" },
        { "x = ", "let int y = ", "1", " in y", "" },
        { "x = ", "\\(y) -> ", "1", "", "" },
        { "x = ", "match ", "a", " { _ => 1 }", "" },
        { "x = ", "loop s = ", "1", " while a : s", "" },
        { "x = match a { ", "S(", "", ")", " => 1 }" },
        { "type t = ", "tuple<", "int", ">", "" },
        { "", "namespace n { ", "x = 1", " }", "" },
    };

    [Theory]
    [MemberData(nameof(Nestings))]
    public void NestingIsLimited(string head, string open, string middle, string close, string tail)
    {
        string Nest(int depth) => head + Repeat(open, depth) + middle + Repeat(close, depth) + tail;

        Assert.Empty(OnSmallStack(Nest(Limit)));
        Assert.Equal("W1202", Assert.Single(OnSmallStack(Nest(Limit + 1))).Code);
        Assert.Equal("W1202", Assert.Single(OnSmallStack(Nest(10_000))).Code);
    }

    [Fact]
    public void ARaisedLimitDoesNotOverflowTheStack() => Assert.Empty(
        OnSmallStack($"x = {Repeat("(", 10_000)}1{Repeat(")", 10_000)}", new SyntaxLimits(MaxNestingDepth: 10_000)));

    [Theory]
    [InlineData("x = ", "1 + ", 50_000, "1")]
    [InlineData("x = ", "match(1) * a - ", 10_000, "1")]
    [InlineData("x = ", "if a then 1 else ", 3_000, "1")]
    [InlineData("x = ", "if (a) -1 else ", 3_000, "1")]
    [InlineData("x = ", "if (a, b) == c then 1 else ", 3_000, "1")]
    [InlineData("x = ", "a ? 1 : ", 3_000, "1")]
    [InlineData("x = let ", "a = 1 ", 10_000, "in a")]
    [InlineData("x = [", "1, ", 100_000, "1]a")]
    [InlineData("x = a", ".f(1)[0]", 10_000, "")]
    public void ChainsAreLongAndNotDeep(string head, string link, int count, string tail) =>
        Assert.Empty(OnSmallStack(head + Repeat(link, count) + tail));

    /// <summary>Reading anything again allocates again, so bytes stand in for time without a clock.</summary>
    [Theory]
    [InlineData("if (", ") -1 else 2")]
    [InlineData("if a\n(", ") else 2")]
    [InlineData("if (a, ", ") == b -1 else 2")]
    [InlineData("if a then 1 else if(a, 1, ", ")")]
    [InlineData("let array<int, (", ")> y = 1 in y")]
    public void NestedAmbiguitiesTakeLinearWork(string open, string close)
    {
        long Cost(int depth) => BytesToParse($"x = {Repeat(open, depth)}1{Repeat(close, depth)}");

        Assert.InRange(Cost(60), 0, 12 * Cost(6));
    }

    [Theory]
    [InlineData("", "def mix(vec3 a, vec3 b, float t) :\n  let d = b - a in if t < 1.0f then a + d * t else b\n", "")]
    [InlineData("", "def f(x):x ", "")]
    [InlineData("", "a=1 ", "")]
    [InlineData("", "struct S{A a,B b}", "")]
    [InlineData("x=", "1+", "1")]
    [InlineData("x=", "a*b+", "1")]
    [InlineData("x=", "f(x)+", "1")]
    [InlineData("x=", "(a)*", "1")]
    [InlineData("x=", "a[i]-", "1")]
    [InlineData("x=", "-a.b*", "1")]
    [InlineData("x=", "a?b:", "1")]
    [InlineData("x=", "if(a,b,c)+", "1")]
    [InlineData("x=", "if a -1 else ", "1")]
    [InlineData("x=[", "1,", "1]a")]
    [InlineData("x=[", "(1,2),", "1]a")]
    [InlineData("x=let ", "a=b ", "in a")]
    public void ParsingAllocatesUnder200BytesACharacter(string head, string link, string tail)
    {
        string source = head + Repeat(link, 2_000) + tail;

        Assert.InRange(BytesToParse(source) / source.Length, 0, 199);
    }

    [Theory]
    [InlineData("$")]
    [InlineData("\u201C")]
    [InlineData("$\n")]
    [InlineData("'\n")]
    [InlineData("''")]
    [InlineData("1x ")]
    [InlineData("\"\\q\"")]
    [InlineData(")")]
    [InlineData("(")]
    [InlineData("a=$\n")]
    [InlineData("def ")]
    public void BadTextAllocatesUnder200BytesACharacterToo(string link)
    {
        string source = Repeat(link, 50_000);

        Assert.NotEmpty(Parsed.DiagnosticsOf(source));
        Assert.InRange(BytesToReport(source) / source.Length, 0, 199);
    }

    [Fact]
    public void SourceLengthIsLimited()
    {
        string longest = "x = 1".PadRight(SyntaxLimits.DefaultSourceLength);

        Assert.Empty(Parsed.DiagnosticsOf(longest));
        Assert.Equal("W1201", Assert.Single(Parsed.DiagnosticsOf(longest + " ")).Code);
    }

    [Fact]
    public void ErrorsAreLimited()
    {
        string errors = Repeat("def f() : )\n", ParseState.MaxReports);
        var codes = Enumerable.Repeat("W1101", ParseState.MaxReports);

        Assert.Equal(codes, Parsed.DiagnosticsOf(errors).Select(error => error.Code));
        Assert.Equal(codes.Append("W1203"), Parsed.DiagnosticsOf(errors + errors).Select(error => error.Code));
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static long BytesToParse(string source)
    {
        Assert.Empty(Parsed.DiagnosticsOf(source));
        return BytesToReport(source);
    }

    private static long BytesToReport(string source)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Parsed.DiagnosticsOf(source);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static IReadOnlyList<Diagnostic> OnSmallStack(string source, SyntaxLimits? limits = null)
    {
        var parse = new Task<IReadOnlyList<Diagnostic>>(() => Parsed.DiagnosticsOf(source, limits));
        var thread = new Thread(parse.RunSynchronously, maxStackSize: 1 << 20);
        thread.Start();
        thread.Join();
        return parse.Result;
    }
}
