using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>What changes while one source is parsed. The grammar itself is shared by all threads.</summary>
internal sealed class ParseState(SourceText source, SyntaxLimits limits)
{
    /// <summary>Nobody reads more, and a file that is not Winter at all could draw millions.</summary>
    public const int MaxReports = 100;

    private const int RecentNames = 64;

    /// <summary>Names that were read lately, by their hashes.</summary>
    private string?[]? names;
    private Dictionary<Token, BinaryExpression>? regrouped;
    private ulong declaredWords;
    private ulong structWords;
    private int warningCount;

    public SourceText Source { get; } = source;

    public SyntaxLimits Limits { get; } = limits;

    public OwnWords OwnWords { get; set; }

    public int Depth { get; set; }

    /// <summary>Whether the limit on nesting has been passed, which no small edit would mend.</summary>
    public bool IsTooDeep { get; set; }

    public int ErrorCount { get; private set; }

    /// <summary>What recovery has spent on this source.</summary>
    public int TokensReadAgain { get; set; }

    /// <summary>Set while a repaired definition is read for the last time.</summary>
    public Guesses? Guesses { get; private init; }

    public List<TextSpan> Comments => field ??= [];

    /// <summary>How many conditions of <c>if</c> are being read.</summary>
    public int OpenConditions { get; set; }

    /// <summary>While directly in a condition, the tokens before which it could have ended; otherwise null.</summary>
    public List<Token>? BranchStarts { get; set; }

    /// <summary>The items of the lists being read, innermost last, so that each list allocates one array.</summary>
    public List<object> Pending { get; } = [];

    public Dictionary<object, object> Memos => field ??= [];

    private DiagnosticBag Reports => field ??= new();

    /// <summary>A state for reading some tokens again, from which nothing is reported.</summary>
    public ParseState Fork(Guesses? guesses = null) => new(Source, Limits)
    {
        declaredWords = declaredWords,
        structWords = structWords,
        OwnWords = OwnWords,
        Depth = Depth,
        Guesses = guesses,
    };

    /// <summary>Whether something so far has been given this contextual keyword as its name.</summary>
    public bool IsDeclared(TokenKind word) => (declaredWords & Bit(word)) != 0;

    public void Declare(TokenKind word) => declaredWords |= Bit(word);

    /// <summary>Whether a struct anywhere in the source has this contextual keyword as its name.</summary>
    public bool IsStruct(TokenKind word) => (structWords & Bit(word)) != 0;

    public void DeclareStruct(TokenKind word) => structWords |= Bit(word);

    /// <summary>A name in its normal form. Mentions that are near one another mostly share one string.</summary>
    public string NameOf(ReadOnlySpan<char> text)
    {
        ref string? recent = ref (names ??= new string?[RecentNames])[(uint)string.GetHashCode(text) % RecentNames];
        return recent is not null && text.SequenceEqual(recent) ? recent : recent = Normalization.Composed(text);
    }

    public void Error(Action<DiagnosticBag> report, TextSpan span)
    {
        if (++ErrorCount <= MaxReports)
        {
            report(Reports);
        }
        else if (ErrorCount == MaxReports + 1)
        {
            Reports.TooManySyntaxErrors(span, MaxReports);
        }
    }

    public void Warning(Action<DiagnosticBag> report)
    {
        if (++warningCount <= MaxReports)
        {
            report(Reports);
        }
    }

    /// <summary>
    /// Notes whether the original compiler groups an operation differently. A condition may be read twice, so the
    /// last word on each operator counts.
    /// </summary>
    public void NoteGrouping(Token symbol, BinaryExpression operation)
    {
        if (operation.Right is BinaryExpression right && operation.Operator.OnceSharedLevelWith(right.Operator))
        {
            (regrouped ??= [])[symbol] = operation;
        }
        else
        {
            regrouped?.Remove(symbol);
        }
    }

    /// <summary>Hands over the errors and warnings, in the order of the source.</summary>
    public void ReportTo(DiagnosticBag diagnostics)
    {
        if (regrouped is not null)
        {
            foreach (var operation in regrouped.Values)
            {
                var right = (BinaryExpression)operation.Right;
                Warning(bag => bag.PrecedenceDiffers(right.Span, right.Operator.Symbol(), operation.Operator.Symbol()));
            }
        }

        if (Reports.Items.Count > 0)
        {
            diagnostics.AddInSourceOrder(Reports.Items);
        }
    }

    private static ulong Bit(TokenKind word) => 1UL << (word - TokenKind.Name);
}
