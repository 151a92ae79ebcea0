using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>
/// Source text that remembers how it was put together, so that it can be shrunk. An expression has a shape, and may be
/// swapped for any other of that shape. A phrase with no shape, such as a definition, may be left out.
/// </summary>
internal sealed class Phrase(Shape? shape, object[] pieces)
{
    public Shape Shape => shape ?? throw new InvalidOperationException($"`{this}` is no expression.");

    public bool IsExpression => shape is not null;

    /// <summary>Strings and phrases.</summary>
    public object[] Pieces { get; } = pieces;

    /// <summary>
    /// The serial number of the first parameter that it depends on. Parameters of its own lambdas come after all
    /// those around it, so this tells whether the compiler could know its value.
    /// </summary>
    public int FirstParameter { get; init; } =
        pieces.OfType<Phrase>().Select(phrase => phrase.FirstParameter).DefaultIfEmpty(int.MaxValue).Min();

    public static Phrase Optional(Pieces source) => new(null, source.ToArray());

    public Phrase With(object[] others) => new(shape, others);

    /// <summary>
    /// The same source, whose value the compiler may know if it knows that of <paramref name="part"/>.
    /// </summary>
    public Phrase AsKnownAs(Phrase part) => new(shape, Pieces) { FirstParameter = part.FirstParameter };

    /// <summary>Forgets the parameters of its own lambdas, which are not in <paramref name="scope"/>.</summary>
    public Phrase SeenFrom(Scope scope) =>
        scope.Hides(this) ? this : new(shape, Pieces) { FirstParameter = int.MaxValue };

    public override string ToString() => AppendTo(new StringBuilder()).ToString();

    private StringBuilder AppendTo(StringBuilder text) =>
        Pieces.Aggregate(text, (_, piece) =>
            piece is Phrase phrase ? phrase.AppendTo(text) : text.Append((string)piece));
}

/// <summary>Collects an interpolated string without flattening the phrases in it.</summary>
[InterpolatedStringHandler]
internal readonly struct Pieces(int literalLength, int formattedCount)
{
    private readonly List<object> pieces = new(formattedCount + Math.Min(literalLength, formattedCount + 1));

    public void AppendLiteral(string text) => pieces.Add(text);

    public void AppendFormatted(object value) =>
        pieces.Add(value as Phrase ?? (object)Convert.ToString(value, CultureInfo.InvariantCulture)!);

    /// <summary>Expressions are separated by commas, and other phrases by nothing.</summary>
    public void AppendFormatted(IEnumerable<Phrase> phrases)
    {
        foreach (var (index, phrase) in phrases.Index())
        {
            if (index > 0 && phrase.IsExpression)
            {
                pieces.Add(", ");
            }

            pieces.Add(phrase);
        }
    }

    public object[] ToArray() => [.. pieces];
}
