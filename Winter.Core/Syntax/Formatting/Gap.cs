using Winter.Text;

namespace Winter.Syntax;

/// <summary>A comment, and how many line breaks come between it and what is before it.</summary>
internal readonly record struct Comment(TextSpan Span, int LineBreaks);

/// <summary>What stands before a token. The formatter changes nothing else.</summary>
internal sealed class Gap(Comment[] comments, int lineBreaks)
{
    /// <summary>The rank of a gap that only the author may break.</summary>
    public const int Never = int.MaxValue;

    public Comment[] Comments => comments;

    /// <summary>How many line breaks the author left just before the token.</summary>
    public int LineBreaks => lineBreaks;

    public bool WasBroken => lineBreaks > 0 || Array.Exists(comments, comment => comment.LineBreaks > 0);

    /// <summary>Whether the token starts a line.</summary>
    public bool IsBroken { get; set; }

    public bool IsSpaced { get; set; }

    /// <summary>The token whose line this one's is indented from.</summary>
    public int Anchor { get; set; }

    /// <summary>How many levels deeper than that line.</summary>
    public int Levels { get; set; } = 1;

    /// <summary>A gap that adds a level if it is broken.</summary>
    public Gap? DeepenedBy { get; set; }

    /// <summary>A line that is too long is broken at its gap of least rank.</summary>
    public int Rank { get; set; } = Never;

    /// <summary>Whether this parts the items of a list or a sum, of which a line takes as many as fit.</summary>
    public bool Fills { get; set; }

    /// <summary>Whether the token ends a block, to which the comments before it still belong.</summary>
    public bool EndsBlock { get; set; }

    public bool KeepsBlankLine { get; set; }

    /// <summary>Whether a blank line belongs here, between the imports and the rest.</summary>
    public bool EndsImports { get; set; }

    /// <summary>
    /// Between definitions, the tokens of both. A blank line parts them if either takes several lines.
    /// </summary>
    public (int First, int Last)? Neighbours { get; set; }
}
