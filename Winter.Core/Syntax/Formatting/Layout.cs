using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// The tokens of a source, the gap before each, and the rules by which one line break calls for others. A token and
/// its gap have the same index.
/// </summary>
internal sealed class Layout
{
    private readonly int[] starts;
    private readonly List<Rule> rules = [];

    public Layout(FileSyntax file)
    {
        var first = Lexer.Tokenize(new ParseState(file.Source, SyntaxLimits.Default));
        Tokens = [.. first.UpTo(first.Last), first.Last];
        starts = Array.ConvertAll(Tokens, token => token.Start);
        Gaps = new Gap[Tokens.Length];
        var comments = new Queue<TextSpan>(file.Comments.Spans);
        for (int i = 0; i < Gaps.Length; i++)
        {
            List<Comment> inside = [];
            int end = i == 0 ? 0 : Tokens[i - 1].End;
            for (; comments.TryPeek(out var comment) && comment.Start < starts[i]; end = comments.Dequeue().End)
            {
                inside.Add(new Comment(comment, LinesBetween(end, comment.Start)));
            }

            // A line comment needs its line break, wherever it stands.
            var gap = Gaps[i] = new Gap([.. inside], LinesBetween(end, starts[i])) { Anchor = i - 1 };
            gap.IsBroken = inside.Count > 0 && gap.WasBroken;
            gap.IsSpaced = i > 0 && AreSpaced(Tokens[i - 1], Tokens[i]);
        }

        int LinesBetween(int from, int to) =>
            to == from ? 0 : file.Source.PositionOf(to).Line - file.Source.PositionOf(from).Line;
    }

    /// <summary>The last is the end of the source.</summary>
    public Token[] Tokens { get; }

    public Gap[] Gaps { get; }

    public int First(SyntaxNode node) => At(node.Span.Start);

    public int Last(SyntaxNode node) => At(node.Span.End) - 1;

    /// <summary>The first token that starts at or after an offset.</summary>
    public int At(int offset) => Array.BinarySearch(starts, offset) is var found && found < 0 ? ~found : found;

    /// <summary>The first token of a kind from an index on.</summary>
    public int Find(int index, TokenKind kind) => Array.FindIndex(Tokens, index, token => token.Kind == kind);

    public int Closer(int opener) => At(Tokens[opener].Closer!.Start);

    /// <summary>If a line starts at any of some gaps, one starts at each of some others.</summary>
    public void BreakIfAny(IEnumerable<int> causes, params int[] gaps) =>
        rules.Add(new Rule([.. causes.Select(cause => (cause, cause))], gaps));

    /// <summary>If the tokens from one to another take several lines, a line starts at each of some gaps.</summary>
    public void BreakIfSplit(int first, int last, params int[] gaps) => rules.Add(new Rule([(first + 1, last)], gaps));

    /// <summary>Applies the rules until they call for nothing more.</summary>
    public void Settle()
    {
        for (int before = -1; before != rules.Count;)
        {
            before = rules.Count;
            int[] breaks = CountBreaks();
            rules.RemoveAll(rule => rule.Apply(Gaps, breaks));
        }
    }

    /// <summary>For each index, how many of the gaps before it are broken.</summary>
    public int[] CountBreaks()
    {
        int[] counts = new int[Gaps.Length + 1];
        for (int i = 0; i < Gaps.Length; i++)
        {
            counts[i + 1] = counts[i] + (Gaps[i].IsBroken ? 1 : 0);
        }

        return counts;
    }

    /// <summary>What holds wherever the tree says nothing else.</summary>
    private static bool AreSpaced(Token left, Token right) => (left.Kind, right.Kind) switch
    {
        // Closing up `5 .f` or `5. ..n` would make another number.
        (TokenKind.Number, TokenKind.Dot) => right.FollowsSpace,
        (TokenKind.Number, TokenKind.DotDot) => left.Text.EndsWith('.'),
        (_, TokenKind.Comma or TokenKind.CloseParen or TokenKind.CloseBracket) => false,
        (_, TokenKind.Dot or TokenKind.DotDot or TokenKind.ColonColon) => false,
        (TokenKind.Dot or TokenKind.DotDot or TokenKind.ColonColon, _) => false,
        (TokenKind.OpenParen or TokenKind.OpenBracket or TokenKind.Backslash, _) => false,
        (TokenKind.Bang or TokenKind.Tilde or TokenKind.At, _) => false,
        _ => true,
    };

    private sealed record Rule((int First, int Last)[] Causes, int[] Effects)
    {
        public bool Apply(Gap[] gaps, int[] breaks)
        {
            bool applies = Array.Exists(Causes, cause => breaks[cause.Last + 1] > breaks[cause.First]);
            for (int i = 0; applies && i < Effects.Length; i++)
            {
                gaps[Effects[i]].IsBroken = true;
            }

            return applies;
        }
    }
}
