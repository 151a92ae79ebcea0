using System.Collections.Immutable;
using Sprache;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// Reports a failure, and finds the next definition. Layout means nothing to a valid program, but in a broken one
/// it is the best guide to what the author meant.
/// </summary>
internal static class Recovery
{
    /// <summary>
    /// Whether a token after a whole definition is a stray part of it, and not a bad start to the next.
    /// </summary>
    public static bool IsLeftOver(Token first, Token rest) =>
        (DefinitionStart.At(rest) == DefinitionKind.None || AreStrayWords(rest))
        && !(rest.StartsLine && Indent(rest) <= Indent(first));

    /// <summary>Whether a definition starts here that cannot be mistaken for a part of another.</summary>
    public static bool SurelyStartsDefinition(Token token) => DefinitionStart.At(token) switch
    {
        DefinitionKind.None => false,
        DefinitionKind.Function or DefinitionKind.Extern => token.StartsLine || token.Next.IsName || token.IsName,
        DefinitionKind.Constant => token.StartsLine && token.Next.Kind == TokenKind.Assign,
        DefinitionKind.Import => token.Next.Kind == TokenKind.String,
        _ => token.StartsLine && token.Next.IsName,
    };

    /// <summary>Reports why the definition at <paramref name="token"/> failed, and moves on to the next.</summary>
    public static BrokenDefinition SkipDefinition(ref Token token, IResult<object> failure, bool inNamespace)
    {
        var first = token;
        var names = ImmutableArray.CreateBuilder<Identifier>();
        int indent = Indent(first);
        int earliest = EarliestRestart(first, failure.Rest()).Start;
        int openLets = 0;
        var last = DefinitionStart.At(first) == DefinitionKind.Extern ? first.Next : first.Closer ?? first;
        for (token = last.Next; token.Kind != TokenKind.End; last = token.Closer ?? token, token = last.Next)
        {
            var constant = token.StartsLine && Indent(token) <= indent ? NameOfConstant(token) : null;
            bool startsNext = DefinitionStart.At(token) == DefinitionKind.Constant
                ? constant is not null && openLets == 0
                : SurelyStartsDefinition(token) || (inNamespace && token.Kind == TokenKind.CloseBrace);
            if (startsNext && token.Start >= earliest)
            {
                break;
            }

            // This is a binding of an unindented `let`, or else a constant after a `let` that lacks its `in`.
            if (constant is not null)
            {
                names.Add(constant.ToIdentifier());
            }

            openLets += token.Kind == TokenKind.Let ? 1 : token.Kind == TokenKind.In && openLets > 0 ? -1 : 0;
        }

        Report(first, failure, token);

        // Once errors are no longer shown, there is no use in reading on. Any word in the rest may be a definition.
        for (; first.State.ErrorCount > ParseState.MaxReports && token.Kind != TokenKind.End; token = token.Next)
        {
            if (token.IsName)
            {
                names.Add(token.ToIdentifier());
            }
        }

        return new BrokenDefinition(first.Span.Through(last.Span), [.. NamesDefined(first, token), .. names]);
    }

    /// <summary>Reports a failure to read from <paramref name="first"/> up to <paramref name="next"/>.</summary>
    public static void Report(Token first, IResult<object> failure, Token? next = null)
    {
        var found = failure.Rest();
        if (found.Kind == TokenKind.Error)
        {
            first.State.Error(found.Report, found.Span);
        }
        else if (next is not null && next.Start < found.Start)
        {
            // The parser took the start of the next definition for the rest of this one.
            var last = Before(first, next);
            first.State.Error(bag => bag.UnfinishedDefinition(last.Span), last.Span);
        }
        else
        {
            // What is missing belongs at the end of this definition, which may be many lines above the next.
            bool ranOut = found != first && (found.Kind == TokenKind.End || (found == next && found.StartsLine));
            var span = ranOut ? Before(first, found).Span.After() : SpanOf(found);
            first.State.Error(
                bag => bag.ExpectedSyntax(span, failure.Expectations, Describe(found), Notes(first, found)), span);
        }
    }

    /// <summary>Two names with no <c>=</c>, as in <c>n as float</c>, only seem to start a constant.</summary>
    private static bool AreStrayWords(Token token) => DefinitionStart.At(token) == DefinitionKind.Constant
        && token.Kind != TokenKind.AddressSpace
        && token.Next is { IsName: true, Next.Kind: not (TokenKind.Assign or TokenKind.Error) };

    private static string Describe(Token token) => token.Kind switch
    {
        TokenKind.End => "the end of the source",
        TokenKind.String => "a string",
        _ => Quoting.Code(SpanOf(token).Text),
    };

    /// <summary>To a reader, <c>&gt;=</c> and <c>&gt;&gt;</c> are one token each.</summary>
    private static TextSpan SpanOf(Token token) =>
        token.Kind == TokenKind.Greater && (token.Touches(TokenKind.Greater) || token.Touches(TokenKind.Assign))
            ? token.Span.Through(token.Next.Span)
            : token.Span;

    private static List<DiagnosticNote> Notes(Token first, Token found)
    {
        List<DiagnosticNote> notes = [];
        var before = Between(first, found).ToList();
        if (before.FindLast(token => token.IsOpener && token.Closer is null) is { } opener)
        {
            notes.Add(SyntaxDiagnostics.BracketNeverClosed(opener.Span));
        }

        if (Advice.For(before, found) is { } advice)
        {
            notes.Add(new DiagnosticNote(advice));
        }

        return notes;
    }

    /// <summary>The name that a definition gives, and any words in a type that may be its fields or cases.</summary>
    private static IEnumerable<Identifier> NamesDefined(Token first, Token next)
    {
        var names = DefinitionStart.At(first) switch
        {
            DefinitionKind.Import => [],
            DefinitionKind.Function or DefinitionKind.Namespace or DefinitionKind.Alias or DefinitionKind.Class =>
                [first.Next],
            DefinitionKind.Extern => [first.Next.Next],
            DefinitionKind.Constant or DefinitionKind.None =>
                [NameOfConstant(first) ?? (first.Next.IsName ? first.Next : first)],
            _ => Between(first, next).Where(token => !PrecedesField(token)).Select(token => token.Next),
        };
        return names.Where(word => word.IsName && word.Start < next.Start).Select(word => word.ToIdentifier());

        static bool PrecedesField(Token token) =>
            (token.IsOpener || token.Kind == TokenKind.Comma) && token.Next.StartsTypedName;
    }

    /// <summary>The name in <c>[type] name =</c>, if that is what starts here and it is all on one line.</summary>
    private static Token? NameOfConstant(Token token)
    {
        for (; MayBeInType(token) && !token.Next.StartsLine; token = token.Next)
        {
            if (token.Next.Kind == TokenKind.Assign)
            {
                return token.IsName ? token : null;
            }
        }

        return null;
    }

    private static bool MayBeInType(Token token) => token.IsName || token.Kind
        is TokenKind.Less or TokenKind.Greater or TokenKind.Comma or TokenKind.ColonColon or TokenKind.Number;

    private static int Indent(Token token) => token.StartsLine ? token.State.Source.PositionOf(token.Start).Column : 1;

    private static Token Before(Token first, Token token) => Between(first, token).Last();

    /// <summary>
    /// The parser may have read into the next definition before it failed, but not past its first line.
    /// </summary>
    private static Token EarliestRestart(Token first, Token found) => found.Kind == TokenKind.Error
        ? found
        : Between(first, found).Append(found).LastOrDefault(token => token.StartsLine) ?? found;

    private static IEnumerable<Token> Between(Token first, Token end)
    {
        for (var token = first; token.Start < end.Start; token = token.Next)
        {
            yield return token;
        }
    }
}
