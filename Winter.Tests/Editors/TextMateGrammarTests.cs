using System.Text.Json.Nodes;
using TextMateSharp.Grammars;
using TextMateSharp.Internal.Grammars.Reader;
using TextMateSharp.Internal.Themes;
using TextMateSharp.Internal.Types;
using TextMateSharp.Registry;
using TextMateSharp.Themes;

namespace Winter.Tests.Editors;

public sealed class TextMateGrammarTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Editors");

    private static readonly JsonNode Contribution =
        JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "package.json")))!["contributes"]!["grammars"]![0]!;

    private static readonly IGrammar Grammar =
        new Registry(new ExtensionFolder()).LoadGrammar((string)Contribution["scopeName"]!);

    [Theory]
    [InlineData("x # def", "# def", "comment.line")]
    [InlineData("x // def", "// def", "comment.line")]
    [InlineData("/* /* a */\nb */ c", "b ", "comment.block")]
    [InlineData("/* /* a */\nb */ c", "c", "variable")]
    [InlineData("\"a\n# b\"", "# b", "string.quoted.double")]
    [InlineData(@"'\u{3A9}'", @"\u{3A9}", "constant.character.escape")]
    [InlineData(@"'\'' x", "x", "variable")]
    [InlineData(@"'\q'", @"\q", "invalid")]
    [InlineData("0xFF_FFu64", "0xFF_FFu64", "constant.numeric.integer")]
    [InlineData("1_000i8", "1_000i8", "constant.numeric.integer")]
    [InlineData("1.e-1f", "1.e-1f", "constant.numeric.float")]
    [InlineData("x + .5", ".5", "constant.numeric.float")]
    [InlineData("1e3", "1e3", "constant.numeric.float")]
    [InlineData("0..5", "0", "constant.numeric.integer")]
    [InlineData("0..5", "5", "constant.numeric.integer")]
    [InlineData("5.abs", "abs", "variable")]
    [InlineData("let an\u0303o2 = 1", "an\u0303o2", "variable")]
    [InlineData("def длина(x) : x", "длина", "entity.name.function")]
    [InlineData("[1]va100", "va100", "storage.type.collection")]
    [InlineData("xs[0] a = 1", "a", "variable")]
    [InlineData("def real(int n) !noinline : n", "real", "entity.name.function")]
    [InlineData("def real(int n) !noinline : n", "int", "support.type")]
    [InlineData("def real(int n) !noinline : n", "!noinline", "storage.modifier")]
    [InlineData("(global array<int, 2> xs)", "global", "storage.modifier")]
    [InlineData("struct Pair<A, B> { }", "Pair", "entity.name.type")]
    [InlineData("data List<T> = Nil", "data", "storage.type")]
    [InlineData("import \"a.win\"", "import", "keyword.control.import")]
    [InlineData("geometry::area(x)", "geometry", "entity.name.namespace")]
    [InlineData("if(c, a, b)", "if", "keyword.control")]
    [InlineData("match n { else => 0 }", "match", "keyword.control")]
    [InlineData("match n { else => 0 }", "else", "keyword.control")]
    [InlineData("loop s = 0 for i in xs : s", "loop", "keyword.control")]
    [InlineData("loop s = 0 for i in xs : s", "for", "keyword.control")]
    [InlineData("loop s = 0 while s < 9 : s", "while", "keyword.control")]
    [InlineData("r with { a = 1 }", "with", "keyword")]
    [InlineData("class Real = float | double", "class", "storage.type")]
    [InlineData("loop s = 0 for i in reverse 0..9 : s", "reverse", "keyword.control")]
    [InlineData("loop s = 0 for i in reverse : s", "reverse", "variable")]
    [InlineData("def f(use Vec v) : x", "use", "keyword")]
    [InlineData("let use = 1 in 2", "use", "variable")]
    [InlineData("let typeof(x) y = 1 in y", "typeof", "keyword")]
    [InlineData("let match = 1 in 2", "match", "variable")]
    [InlineData("let a = loop in 2", "loop", "variable")]
    [InlineData("data = type + with", "data", "variable")]
    public void TextHasItsScope(string source, string text, string scope) =>
        Assert.StartsWith(scope, Tokenize(source).First(token => token.Text == text).Scope);

    private static IEnumerable<(string Text, string Scope)> Tokenize(string source)
    {
        IStateStack? state = null;
        foreach (string line in source.Split('\n'))
        {
            var result = Grammar.TokenizeLine(line, state, TimeSpan.MaxValue);
            state = result.RuleStack;
            foreach (var token in result.Tokens)
            {
                yield return (line[token.StartIndex..Math.Min(token.EndIndex, line.Length)], token.Scopes[^1]);
            }
        }
    }

    /// <summary>Finds the grammar as VS Code does, through the extension's manifest.</summary>
    private sealed class ExtensionFolder : IRegistryOptions
    {
        public IRawGrammar GetGrammar(string scopeName)
        {
            using var reader = new StreamReader(Path.Combine(Folder, (string)Contribution["path"]!));
            return GrammarReader.ReadGrammarSync(reader);
        }

        public ICollection<string> GetInjections(string scopeName) => [];

        public IRawTheme GetDefaultTheme() => new ThemeRaw();

        public IRawTheme GetTheme(string scopeName) => new ThemeRaw();
    }
}
