using Sprache;

namespace Winter.Syntax;

/// <summary>
/// Edits the tokens of one broken definition or expression until they parse, and reports each mistake on the way.
/// </summary>
internal sealed class Repair
{
    /// <summary>A failure within fewer tokens of the last edit, and on its line, is part of the same mistake.</summary>
    private const int QuietTokens = 3;

    private const int LongestOpening = 8;

    private readonly ParseState state;
    private readonly EditSearch search;
    private readonly Guesses guesses = new();
    private Draft draft;

    /// <summary>The index of the token after the last edit.</summary>
    private int? resumed;

    /// <summary>Set by a form from another language, after which nothing more is worth saying.</summary>
    private bool isForeign;

    /// <summary>Whoever writes one semicolon writes many, and need hear of it only once.</summary>
    private bool hasSemicolon;

    /// <summary>Set when a repair may have changed what the text beyond its own expression means.</summary>
    private bool isWhollyInDoubt;

    private Repair(Token first, Token next, Parser<SyntaxNode> grammar)
    {
        state = first.State;
        search = new EditSearch(state);
        draft = Draft.Of(first, next, grammar);
    }

    /// <summary>Gives an expression that holds an <see cref="ErrorExpression"/>, or null.</summary>
    public static ExpressionSyntax? OfExpression(Token first, Parser<SyntaxNode> grammar)
    {
        var repair = new Repair(first, first.Last, grammar);
        return repair.Run() is ExpressionSyntax expression ? repair.Doubted(expression) : null;
    }

    /// <summary>
    /// Gives a function or a constant whose signature can be trusted, a type with its sound members, or null.
    /// </summary>
    public static DefinitionSyntax? OfDefinition(
        Token first, Token next, Parser<SyntaxNode> grammar, ICollection<Identifier> doubtfulNames)
    {
        if (DefinitionStart.At(first) is DefinitionKind.None or DefinitionKind.Namespace)
        {
            // These fail in their first few tokens, and what follows may be the whole file.
            var end = first.UpTo(next).ElementAtOrDefault(LongestOpening) ?? next;
            SyntaxErrors.Report(first.State, Draft.Of(first, end, grammar));
            return null;
        }

        var repair = new Repair(first, next, grammar);
        return repair.Run() switch
        {
            FunctionDefinition { Body: not null } function => repair.Trusted(function, doubtfulNames),
            ConstantDefinition constant when !repair.Unmarked().Any() =>
                constant with { Value = repair.Doubted(constant.Value) },
            var other => repair.Salvaged(other, first, next, doubtfulNames),
        };
    }

    private DefinitionSyntax? Salvaged(SyntaxNode? type, Token first, Token next, ICollection<Identifier> doubtfulNames)
    {
        var members = new SoundMembers(draft.Tokens);
        var salvaged = members.Of(type);
        foreach (var name in salvaged is null ? [] : Recovery.NamesDefined(first, next).Except(members.Kept))
        {
            doubtfulNames.Add(name);
        }

        return salvaged;
    }

    private SyntaxNode? Run()
    {
        while (draft.Unread > 0)
        {
            bool mayMend = !draft.State.IsTooDeep && state.ErrorCount <= ParseState.MaxReports;
            var mended = mayMend ? search.Mend(draft) : null;
            Report(mended?.Edit);
            isWhollyInDoubt |= mended is null || isForeign || draft.HasLeftOver;
            if ((mended ?? (mayMend ? search.Skip(draft) : null) ?? WithoutBody()) is not var (edit, result))
            {
                return null;
            }

            (draft, resumed) = (result, edit.At + edit.Missing.Length);
        }

        draft = draft.WithGuesses(guesses);
        return resumed is null ? null : draft.Tree;
    }

    /// <summary>The last resort, which costs one reading and keeps a function's signature.</summary>
    private (Edit Edit, Draft Result)? WithoutBody()
    {
        int body = Array.FindIndex(draft.Tokens, token => token.Kind == TokenKind.Colon) + 1;
        var edit = new Edit(body, draft.Tokens.Length - 1 - body, TokenKind.Name);
        return draft.Tokens[0].Kind == TokenKind.Def && body > 0 && draft.With(edit) is { Unread: 0 } result
            ? (edit, result)
            : null;
    }

    private void Report(Edit? edit)
    {
        bool isEcho = resumed is { } first && draft.Stop - first < QuietTokens
            && (draft.Stop <= first + 1 || !draft.Tokens[first..(draft.Stop + 1)].Any(token => token.StartsLine));

        // A bracket that was made up needs its partner made up too.
        isEcho |= edit?.Missing.Any(draft.ClosesMissingBracket) ?? false;
        bool isSemicolon = draft.Found.Text is ";";
        if (isForeign || isEcho || (isSemicolon && hasSemicolon))
        {
            isWhollyInDoubt = true;
        }
        else if (edit is { Skipped: 0, At: var at } && at < draft.Stop && draft.Tokens[at].StartsLine
            && Advice.For(draft.Tokens[..draft.Stop], draft.Found) is not { IsForm: true }
            && search.Probe(draft, at) is var probe && probe.Stop == at && probe.Expectations.Any())
        {
            SyntaxErrors.ReportUnfinishedLine(state, draft, at, probe.Expectations);
        }
        else
        {
            isForeign = SyntaxErrors.Report(state, draft) is { IsForm: true };
            hasSemicolon |= isSemicolon;
        }
    }

    private IEnumerable<Token> Unmarked() => guesses.Unmarked(draft.Tokens[0], draft.Tokens[^1]);

    private ExpressionSyntax Doubted(ExpressionSyntax value) =>
        isWhollyInDoubt || draft.Tokens[^1].IsRepair ? Guesses.Around(value) : value;

    private FunctionDefinition? Trusted(FunctionDefinition function, ICollection<Identifier> doubtfulNames)
    {
        var close = Array.Find(draft.Tokens, token => token.Kind == TokenKind.OpenParen)!.Closer;
        bool areTyped = function.Parameters.All(parameter => parameter.Type is not null);
        foreach (var token in Unmarked())
        {
            if (Array.IndexOf(draft.Tokens, token) > Array.IndexOf(draft.Tokens, close))
            {
                // With no colon, the first word of the body passes for the result type.
                if (function.ReturnType is NamedTypeSyntax { Name.Last: var name })
                {
                    doubtfulNames.Add(name);
                }
            }
            else if (!token.IsMissing || isForeign || !(token == close || (token.Kind == TokenKind.Comma && areTyped)))
            {
                return null;
            }

            isWhollyInDoubt = true;
        }

        return function with { Body = Doubted(function.Body!) };
    }
}
