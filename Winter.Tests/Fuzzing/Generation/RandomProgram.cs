using Winter.Ir;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>A well-typed program that always ends, and whose entry takes and returns only numbers and bools.</summary>
/// <param name="Source">All the definitions.</param>
/// <param name="Entry">The name of the function to call.</param>
/// <param name="Parameters">The types that it takes.</param>
/// <param name="Results">The types that it returns, as a tuple if there are several.</param>
internal sealed record RandomProgram(
    Phrase Source, string Entry, IReadOnlyList<Shape> Parameters, IReadOnlyList<Shape> Results)
{
    public string Text => Source.ToString();

    /// <inheritdoc cref="Scalars.Arguments"/>
    public Datum[] Arguments(Dice dice) => dice.Arguments(Parameters.Select(Scalars.TypeOf));

    public override string ToString() => Text;
}
