namespace Winter.Tests.Fuzzing.Generation;

/// <summary>What a program is full of. Some passes go wrong only when many uses of one thing meet.</summary>
internal enum Focus
{
    None,

    /// <summary>One kind of array, whose copies and updates alias in every way.</summary>
    Arrays,

    /// <summary>Comparisons and counters.</summary>
    Ranges,

    /// <summary>Loops over maps, which are chained and nested, for fusion to act on.</summary>
    Maps,
}

/// <summary>
/// A program that is being written: its definitions so far, and a writer for each part of the language.
/// </summary>
internal sealed class Draft
{
    private readonly List<Phrase> definitions = [];
    private readonly HashSet<string> defined = [];
    private readonly Features features;
    private readonly string prefix;
    private int serial;

    public Draft(Dice dice, Features features, string prefix)
    {
        (Dice, this.features, this.prefix) = (dice, features, prefix);
        Focus = dice.Pick(Focus.None, Focus.None, Focus.None, Focus.Arrays, Focus.Ranges, Focus.Maps);
        (Shapes, Expressions, Numbers, Conditions) = (new(this), new(this), new(this), new(this));
        (Aggregates, Bounds, Indexing, Loops) = (new(this), new(this), new(this), new(this));
        Aliases = new(this);
        (Functions, Matches, Digests, Relations) = (new(this), new(this), new(this), new(this));
    }

    public Dice Dice { get; }

    public Focus Focus { get; }

    public Shapes Shapes { get; }

    public Expressions Expressions { get; }

    public Numbers Numbers { get; }

    public Conditions Conditions { get; }

    public Aggregates Aggregates { get; }

    public Bounds Bounds { get; }

    public Indexing Indexing { get; }

    public Loops Loops { get; }

    public Functions Functions { get; }

    public Matches Matches { get; }

    public Digests Digests { get; }

    public Aliases Aliases { get; }

    public Relations Relations { get; }

    public IReadOnlyList<Phrase> Definitions => definitions;

    public bool Has(Features feature) => features.HasFlag(feature);

    /// <summary>The weight of an option that needs a feature.</summary>
    public int With(Features feature, int weight) => Has(feature) ? weight : 0;

    /// <summary>The weight of an option that a program with some focus takes far more often.</summary>
    public int Stressing(Focus focus, int weight) => Focus == focus ? 16 * weight : weight;

    /// <summary>Whether to write something that may fault.</summary>
    public bool TakesRisk() => Has(Features.Faults) && Dice.OneIn(3);

    public string GlobalName(string stem) => prefix + stem;

    public string FreshGlobalName(string stem) => $"{prefix}{stem}{++serial}";

    public Local Parameter(Shape shape) => new($"p{++serial}", shape, serial);

    public Local Counter(Number number, int highest) => new($"i{++serial}", number, serial) { Highest = highest };

    /// <summary>A name for a value, or for a part of it that has the given shape.</summary>
    public Local NameFor(Phrase value, Shape? part = null) =>
        new($"v{++serial}", part ?? value.Shape, value.FirstParameter);

    public void Define(Pieces source) => definitions.Add(new Phrase(null, [.. source.ToArray(), "\n"]));

    /// <summary>Gives true the first time that it is asked about something that must be defined only once.</summary>
    public bool Lacks(string definition) => defined.Add(definition);

    /// <summary>An expression of the shape.</summary>
    public Phrase Any(Shape shape, Scope scope) => Expressions.Any(shape, scope);

    /// <summary>An expression of each shape.</summary>
    public Phrase[] Each(IReadOnlyList<Shape> shapes, Scope scope) =>
        [.. shapes.Select(shape => Any(shape, scope.Share(shapes.Count)))];
}
