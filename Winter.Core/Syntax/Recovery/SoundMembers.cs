using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// Takes from a repaired struct, data type or enum the members that no repair has touched. A guess at any other would
/// only mislead the binder.
/// </summary>
/// <param name="tokens">The tokens of the definition, after its repair.</param>
internal sealed class SoundMembers(Token[] tokens)
{
    private readonly Token[] repairs = Array.FindAll(tokens, token => token.IsRepair);

    /// <summary>The names of the members that have been kept.</summary>
    public HashSet<Identifier> Kept { get; } = [];

    /// <summary>Gives null if the heading is in doubt, or if a type that needs a member has none left.</summary>
    public DefinitionSyntax? Of(SyntaxNode? repaired) => repaired switch
    {
        StructDefinition type when HasHeading([type.Name, .. type.TypeParameters]) =>
            type with { Fields = Keep(type.Fields, field => field.Name), IsPartial = true },
        DataDefinition type when HasHeading([type.Name, .. type.TypeParameters])
            && Keep(type.Cases, each => each.Name) is [_, ..] cases => type with { Cases = cases, IsPartial = true },
        EnumDefinition type when HasHeading([type.Name]) && (type.Base is null || IsSound(type.Base.Span))
            && Keep(type.Members, member => member.Name) is [_, ..] members =>
            type with { Members = members, IsPartial = true },
        _ => null,
    };

    private bool HasHeading(Identifier[] names) => names[0].Span.Start == tokens[1].Start
        && Array.TrueForAll(names, name => !name.IsMissing && !HoldsRepair(names[0].Span.Through(name.Span)));

    private ImmutableArray<T> Keep<T>(ImmutableArray<T> members, Func<T, Identifier> nameOf)
        where T : SyntaxNode
    {
        var kept = new Stack<T>();
        foreach (var (index, member) in members.Index().Reverse())
        {
            // In `const float x`, the first two words are a member only if the third is one too.
            bool leansOnNext = index + 1 < members.Length && !ReferenceEquals(kept.FirstOrDefault(), members[index + 1])
                && Between(member.Span, members[index + 1].Span.Start).Trim(" \t").IsEmpty;
            if (!leansOnNext && !nameOf(member).IsMissing && IsSound(member.Span))
            {
                kept.Push(member);
                Kept.Add(nameOf(member));
            }
        }

        return [.. kept];
    }

    private static ReadOnlySpan<char> Between(TextSpan span, int end) =>
        span.Source!.Text.AsSpan(span.End..Math.Max(span.End, end));

    /// <summary>Skipped text may have been a part of what it follows, as in <c>float xs[3]</c>.</summary>
    private bool IsSound(TextSpan span)
    {
        var repair = Array.Find(repairs, token => token.Start >= span.End);
        var next = Array.Find(tokens, token => token.Start >= span.End && !token.IsMissing)!;
        return !HoldsRepair(span) && (repair is null || repair.Start > next.Start
            || Between(span, next.Start).TrimStart(" \t") is [] or [';' or ',' or '|' or '#' or '\r' or '\n', ..]);
    }

    /// <summary>Punctuation that was made up leaves no doubt about the words around it.</summary>
    private bool HoldsRepair(TextSpan span) => Array.Exists(repairs, token => token.IsMissing
        ? token.Start >= span.Start && token.Start <= span.End && token.Kind
            is not (TokenKind.Comma or TokenKind.OpenBrace or TokenKind.CloseBrace or TokenKind.CloseParen)
            && !(token.Start == span.End && token.Kind is TokenKind.Assign or TokenKind.Greater)
        : token.Start > span.Start && token.Start < span.End);
}
