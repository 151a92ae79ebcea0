using System.Text;
using Winter.Diagnostics;
using Winter.Ir;
using Winter.Lowering;
using Winter.Syntax;
using Winter.Tests.Binding;
using Winter.Tests.Fuzzing;
using Winter.Tests.Fuzzing.Generation;
using Winter.Text;

namespace Winter.Tests.Syntax;

/// <summary>
/// Formatting keeps tokens, comments and IR, and a second pass changes nothing. These tests go round the formatter's
/// own check of its result, which would hide a fault by leaving the text alone.
/// </summary>
public sealed class FormatterPropertyTests
{
    private static readonly string[] Fillers =
        ["\n", "\n\n\n", "\t", "  # line\n", "\n// own\n\n", "/* inline */", "\n/* two\n lines */ ", " /**/ /**/\n"];

    private static readonly string[] Written =
        [Samples.Tour, .. Corpus.Written, .. Corpus.Written.Select(Corpus.WithTestsAsFunctions)];

    [Fact]
    public void WrittenProgramsKeepTheirMeaning() =>
        Assert.All(Written.Distinct().Where(Parses), text => Assert.Equal(IrOf(text), IrOf(Checked(text))));

    [Fact]
    public void RandomProgramsKeepTheirMeaning()
    {
        var generator = new ProgramGenerator(new() { Features = Features.All & ~Features.HugeFunctions });
        Assert.All(Enumerable.Range(0, 100), seed =>
        {
            string text = generator.Generate(seed).Text;
            string ir = IrOf(text);

            Assert.NotEmpty(ir);
            Assert.Equal(ir, IrOf(Checked(text)));
            Checked(Scrambled(text, new Random(seed), oneIn: 8));
        });
    }

    [Theory]
    [InlineData(2)]
    [InlineData(25)]
    [InlineData(int.MaxValue)]
    public void CommentsAndLineBreaksMayStandAnywhere(int oneIn)
    {
        var random = new Random(oneIn);
        string[] scrambled = [.. Written.Where(Parses).Select(text => Scrambled(text, random, oneIn)).Where(Parses)];

        Assert.InRange(scrambled.Length, Written.Length / 2, Written.Length);
        Assert.All(scrambled, text => Checked(text));
    }

    [Theory]
    [InlineData("x = [", "12345, ", 30_000, "1]a")]
    [InlineData("x = ", "a * b + ", 20_000, "1")]
    [InlineData("x = ", "if a then 1 else ", 3_000, "1")]
    [InlineData("x = ", "a ? 1 : ", 3_000, "1")]
    [InlineData("x = a", ".f(1)", 5_000, "")]
    public void LongChainsAreWrapped(string head, string link, int count, string tail) => Assert.All(
        Checked(head + string.Concat(Enumerable.Repeat(link, count)) + tail).Split('\n'),
        line => Assert.InRange(line.Length, 0, 120));

    private static string Checked(string text)
    {
        var before = Parse(text);
        string formatted = Formatter.LayOut(before);
        var after = Parse(formatted);

        Assert.True(Formatter.ReadsAs(after.Source, before), formatted);
        Assert.Equal(CommentsOf(before), CommentsOf(after));
        Assert.Equal(formatted, Formatter.LayOut(after));
        return formatted;
    }

    /// <summary>Closes up all lines and drops the comments, and then puts a filler in some of the gaps.</summary>
    private static string Scrambled(string text, Random random, int oneIn)
    {
        var first = Lexer.Tokenize(new ParseState(new SourceText("test.win", text), SyntaxLimits.Default));
        var scrambled = new StringBuilder();
        Token? previous = null;
        foreach (var token in first.UpTo(first.Last))
        {
            bool mustTouch = !token.FollowsSpace && (token.Kind == TokenKind.Number
                || previous?.Kind is TokenKind.Greater or TokenKind.CloseBracket or TokenKind.Plus);
            bool mayBeBranch = token is { StartsLine: true, Kind: TokenKind.OpenParen };
            scrambled.Append(mayBeBranch ? "\n" : token.FollowsSpace ? " " : "");
            scrambled.Append(!mustTouch && random.Next(oneIn) == 0 ? $" {random.GetItems(Fillers, 1)[0]}" : "");
            scrambled.Append(token.Text);
            previous = token;
        }

        return scrambled.ToString();
    }

    private static bool Parses(string text) =>
        Parsed.DiagnosticsOf(text).All(diagnostic => diagnostic.Severity == DiagnosticSeverity.Warning);

    private static FileSyntax Parse(string text)
    {
        var diagnostics = new DiagnosticBag();
        var file = SyntaxParser.ParseFile(new SourceText("test.win", text), diagnostics);
        Assert.False(diagnostics.HasErrors, $"{string.Join('\n', diagnostics.Items)}\n{text}");
        return file;
    }

    private static IEnumerable<string> CommentsOf(FileSyntax file) =>
        file.Comments.Spans.Select(comment => comment.Text.TrimEnd().ToString());

    /// <summary>Most of the library does not compile as a program, and then the errors must agree.</summary>
    private static string IrOf(string text)
    {
        var program = Bound.Program(text);
        return program.HasErrors
            ? string.Join(' ', program.Diagnostics.Select(diagnostic => diagnostic.Code))
            : IrPrinter.Print(
                from function in program.Functions
                where function.Body is not null
                select Lowerer.Lower(function, VectorLayout.Split));
    }
}
