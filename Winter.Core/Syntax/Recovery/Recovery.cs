using System.Collections.Immutable;
using Sprache;
using Winter.Diagnostics;

namespace Winter.Syntax;

/// <summary>
/// Finds where a broken definition starts and ends, for <see cref="Repair"/> to work on. Layout means nothing to a
/// valid program, but in a broken one it is the best guide to what the author meant.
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

    /// <summary>
    /// Gives the token at which a broken definition really starts. A body such as <c>float y = 2 in y</c> first reads
    /// as the word <c>float</c> and then constants, which are taken back with their function.
    /// </summary>
    /// <param name="definitions">Those read so far.</param>
    /// <param name="starts">The first token of each of them since the last error.</param>
    /// <param name="failed">The first token of what failed.</param>
    public static Token TakeBackBody(
        ImmutableArray<DefinitionSyntax>.Builder definitions, List<Token> starts, Token failed)
    {
        int count = 1;
        while (count <= starts.Count && definitions[^count] is ConstantDefinition)
        {
            count++;
        }

        if (count > starts.Count || definitions[^count] is not FunctionDefinition { Body: { } body }
            || DefinitionStart.At(failed) is not (DefinitionKind.Constant or DefinitionKind.None))
        {
            return failed;
        }

        var function = starts[^count];
        Token[] rest = [.. starts[^(count - 1)..], failed];
        if ((!rest[0].StartsLine && body is not NameExpression)
            || Array.Exists(rest, token => token.StartsLine && Indent(token) <= Indent(function)))
        {
            return failed;
        }

        definitions.Count -= count;
        return function;
    }

    /// <summary>
    /// Reports the errors of a definition, adds what can be made of it, and gives the start of the next.
    /// </summary>
    public static Token Recover(
        Token first,
        Token failed,
        IResult<object> failure,
        Parser<SyntaxNode> grammar,
        bool inNamespace,
        ImmutableArray<DefinitionSyntax>.Builder definitions)
    {
        List<Identifier> names = [];
        int earliest = EarliestRestart(failed, failure.Rest()).Start;
        var (last, next) = FindEnd(first, earliest, inNamespace, names);
        int errorsBefore = first.State.ErrorCount;
        var repaired = Repair.OfDefinition(first, next, grammar, names);
        if (first.State.ErrorCount == errorsBefore)
        {
            // It is whole by itself, but the parser took the start of the next definition for more of it.
            first.State.Error(bag => bag.UnfinishedDefinition(last.Span), last.Span);
        }

        // Once errors are no longer shown, there is no use in reading on. Any word in the rest may be a definition.
        if (first.State.ErrorCount > ParseState.MaxReports)
        {
            names.AddRange(next.UpTo(next.Last).Where(token => token.IsName).Select(token => token.ToIdentifier()));
            next = next.Last;
        }

        var span = first.Span.Through(last.Span);
        if (repaired is null)
        {
            definitions.Add(new BrokenDefinition(span, [.. NamesDefined(first, next), .. names])
            {
                IsImport = DefinitionStart.At(first) == DefinitionKind.Import,
            });
            return next;
        }

        definitions.Add(repaired with { Span = span });
        if (names.Count > 0)
        {
            definitions.Add(new BrokenDefinition(span.After(), [.. names]));
        }

        return next;
    }

    /// <summary>The last token of a broken definition, and the first of the next.</summary>
    private static (Token Last, Token Next) FindEnd(Token first, int earliest, bool inNamespace, List<Identifier> names)
    {
        Token token;
        int indent = Indent(first);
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

        return (last, token);
    }

    /// <summary>Two names with no <c>=</c>, as in <c>n as float</c>, only seem to start a constant.</summary>
    private static bool AreStrayWords(Token token) => DefinitionStart.At(token) == DefinitionKind.Constant
        && token.Kind != TokenKind.AddressSpace
        && token.Next is { IsName: true, Next.Kind: not (TokenKind.Assign or TokenKind.Error) };

    /// <summary>The name that a definition gives, and any words in a type that may be its fields or cases.</summary>
    public static IEnumerable<Identifier> NamesDefined(Token first, Token next)
    {
        var names = DefinitionStart.At(first) switch
        {
            DefinitionKind.Import or DefinitionKind.Literals => [],
            DefinitionKind.Function or DefinitionKind.Namespace or DefinitionKind.Alias or DefinitionKind.Class =>
                [first.Next],
            DefinitionKind.Extern => [first.Next.Next],
            DefinitionKind.Constant or DefinitionKind.None =>
                [NameOfConstant(first) ?? (first.Next.IsName ? first.Next : first)],
            _ => first.UpTo(next).Where(token => !PrecedesField(token)).Select(token => token.Next),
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

    /// <summary>
    /// The parser may have read into the next definition before it failed, but not past its first line.
    /// </summary>
    private static Token EarliestRestart(Token first, Token found) => found.Kind == TokenKind.Error
        ? found
        : first.UpTo(found).Append(found).LastOrDefault(token => token.StartsLine) ?? found;
}
