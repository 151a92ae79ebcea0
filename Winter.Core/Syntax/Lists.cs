using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Sprache;
using Winter.Text;
using static Winter.Syntax.Results;

namespace Winter.Syntax;

/// <summary>The items of a list, with the token at which it starts and its last bracket, if it has brackets.</summary>
internal sealed record Listed<T>(Token First, ImmutableArray<T> Items, Token? Closer = null)
{
    public TextSpan Span => First.Span.Through((Closer ?? First).Span);
}

/// <summary>Repetition. Sprache's own treats a broken item as the end of the list, which loses the error.</summary>
internal static class Lists
{
    /// <summary>Reads items for as long as the next token passes a test.</summary>
    public static Parser<Listed<T>> While<T>(this Parser<T> item, Func<Token, bool> continues)
        where T : class
    {
        Func<Token, Token?> nextItem = token => continues(token) ? token : null;
        return input => Read(item, (Token)input, (Token)input, nextItem((Token)input), nextItem);
    }

    /// <summary>Reads one or more items, with a token between each two.</summary>
    public static Parser<Listed<T>> SeparatedBy<T>(this Parser<T> item, TokenKind separator)
        where T : class
    {
        Func<Token, Token?> nextItem = token => token.Kind == separator ? token.Next : null;
        return input => Read(item, (Token)input, (Token)input, (Token)input, nextItem);
    }

    /// <summary>
    /// Reads items between brackets, with commas between them. In braces a comma may follow the last.
    /// </summary>
    public static Parser<Listed<T>> Within<T>(
        this Parser<T> item, TokenKind opener, string expectation, bool mayBeEmpty = false)
        where T : class
    {
        var closer = Brackets.CloserOf(opener);
        Func<Token, Token?> nextItem =
            token => token.Kind == TokenKind.Comma && !IsLastComma(token) ? token.Next : null;
        return input => input is Token open && open.Kind == opener
            ? Read(item, open, open.Next, mayBeEmpty && open.Next.Kind == closer ? null : open.Next, nextItem, closer)
            : input.Expected<Listed<T>>(expectation);
    }

    private static IResult<Listed<T>> Read<T>(
        Parser<T> item, Token first, Token rest, Token? next, Func<Token, Token?> nextItem, TokenKind? closer = null)
        where T : class
    {
        var pending = first.State.Pending;
        int mark = pending.Count;
        for (; next is not null; next = nextItem(rest))
        {
            var result = item(next);
            if (!result.WasSuccessful)
            {
                pending.RemoveRange(mark, pending.Count - mark);
                return result.Failure<Listed<T>>();
            }

            pending.Add(result.Value);
            rest = result.Rest();
        }

        var items = TakeFrom<T>(pending, mark);
        if (closer is null)
        {
            return Success(new Listed<T>(first, items), rest);
        }

        rest = closer == TokenKind.CloseBrace && IsLastComma(rest) ? rest.Next : rest;
        return rest.Kind == closer
            ? Success(new Listed<T>(first, items, rest), rest.Next)
            : rest.Expected<Listed<T>>("`,`", Spell(closer.Value));
    }

    private static ImmutableArray<T> TakeFrom<T>(List<object> pending, int mark)
    {
        var items = pending.Count == mark ? [] : new T[pending.Count - mark];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = (T)pending[mark + i];
        }

        pending.RemoveRange(mark, items.Length);
        return ImmutableCollectionsMarshal.AsImmutableArray(items);
    }

    private static bool IsLastComma(Token token) =>
        token.Kind == TokenKind.Comma && token.Next.Kind == TokenKind.CloseBrace;

    private static string Spell(TokenKind closer) => closer switch
    {
        TokenKind.CloseParen => "`)`",
        TokenKind.CloseBracket => "`]`",
        TokenKind.CloseBrace => "`}`",
        _ => "`>`",
    };
}
