using System.Collections.Immutable;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>A parameter, a loop variable or a name that a <c>let</c> binds.</summary>
internal sealed class Local(string name, Shape shape, int firstParameter)
{
    public string Name { get; } = name;

    public Shape Shape { get; } = shape;

    /// <inheritdoc cref="Phrase.FirstParameter"/>
    public int FirstParameter { get; } = firstParameter;

    /// <summary>For a loop's counter, the highest value that it takes. The lowest is zero.</summary>
    public int? Highest { get; init; }

    public bool IsRead { get; private set; }

    private Phrase? Repeats { get; init; }

    /// <summary>
    /// Stands for an expression that is written out again wherever it is read, for the compiler to share.
    /// </summary>
    public static Local Repeating(Phrase value) =>
        new("", value.Shape, value.FirstParameter) { Repeats = value, IsRead = true };

    public static string Declare(params IEnumerable<Local> locals) =>
        string.Join(", ", locals.Select(local => $"{local.Shape} {local.Name}"));

    public static string Names(IEnumerable<Local> locals) => string.Join(", ", locals.Select(local => local.Name));

    public Phrase Read()
    {
        IsRead = true;
        return Peek();
    }

    /// <summary>Reads it in a way that says little about its value, so that it still wants a reader.</summary>
    public Phrase Peek() => Repeats ?? new(Shape, [Name]) { FirstParameter = FirstParameter };
}

/// <summary>What an expression may refer to, and how much it may cost.</summary>
/// <param name="Locals">The names in scope, the newest last. The parameters include a number.</param>
/// <param name="Size">About how many operations it should have.</param>
/// <param name="Turns">How many times it may run for one call of the program.</param>
internal sealed record Scope(ImmutableList<Local> Locals, int Size, int Turns)
{
    /// <summary>
    /// Keeps one call short enough for the interpreter to make a hundred of them in a few milliseconds.
    /// </summary>
    private const int MaxTurns = 320;

    /// <summary>The most turns that a loop may take here.</summary>
    public int TurnsLeft => MaxTurns / Turns;

    /// <summary>The serial number of the newest parameter.</summary>
    public int LastParameter =>
        Locals.Where(local => local.FirstParameter < int.MaxValue).Max(local => local.FirstParameter);

    /// <summary>The scope of one of several operands.</summary>
    public Scope Share(int operands) => this with { Size = (Size - 1) / Math.Max(1, operands) };

    public Scope With(params IEnumerable<Local> locals) => this with { Locals = Locals.AddRange(locals) };

    /// <summary>The scope of an index within a leaf, which must not lead to further leaves without end.</summary>
    public Scope ForLeafOfNumbers() => this with { Locals = Locals.FindAll(local => local.Shape is Number), Size = 0 };

    public Scope Repeated(int turns) => this with { Turns = Turns * Math.Max(1, turns) };

    /// <summary>Whether the value cannot be computed at compile time, where a fault would be an error.</summary>
    public bool Hides(Phrase phrase) => phrase.FirstParameter <= LastParameter;
}
