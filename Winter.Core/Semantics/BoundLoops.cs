using Winter.Text;

namespace Winter.Semantics;

/// <summary>
/// A local that takes each element of a source in turn. The source is evaluated once, before the loop, and is an array,
/// a varray, a vector, a string or a range. Only that of a <see cref="BoundLoop"/> may run from last to first.
/// </summary>
internal sealed record Generator(LocalSymbol Item, BoundExpression Source, bool IsReversed = false);

/// <summary>
/// <c>loop</c> and <c>fold</c>. While the generator has another element and the condition holds, the state becomes
/// <see cref="Next"/>. The value is the last state. Several loop variables are one tuple.
/// </summary>
internal sealed class BoundLoop(
    LocalSymbol state,
    BoundExpression initial,
    Generator? generator,
    BoundExpression? condition,
    BoundExpression next,
    TextSpan span) : BoundExpression(state.Type, span)
{
    public LocalSymbol State { get; } = state;

    public BoundExpression Initial { get; } = initial;

    public Generator? Generator { get; } = generator;

    /// <summary>Sees the state and the generator's item.</summary>
    public BoundExpression? Condition { get; } = condition;

    public BoundExpression Next { get; } = next;

    public override IReadOnlyList<BoundExpression> Children =>
        [.. new[] { Initial, Generator?.Source, Condition, Next }.OfType<BoundExpression>()];
}

/// <summary>
/// <c>iterate</c>. The body gives a tuple of the next state and whether to go on; the value is the state that came
/// with <c>false</c>. The index is an <c>int</c> that counts from zero, and wraps.
/// </summary>
internal sealed class BoundIterate(
    LocalSymbol state, LocalSymbol index, BoundExpression initial, BoundExpression body, TextSpan span)
    : BoundExpression(state.Type, span)
{
    public LocalSymbol State { get; } = state;

    public LocalSymbol Index { get; } = index;

    public BoundExpression Initial { get; } = initial;

    public BoundExpression Body { get; } = body;

    public override IReadOnlyList<BoundExpression> Children => [Initial, Body];
}

/// <summary>
/// The sequence of the body's values, with the generators advancing together. This is <c>map</c>, array broadcasting,
/// gathering, and every elementwise use of a scalar function on vectors. An array or a vector comes from sources that
/// all have its length (a range then has literal bounds). A varray comes from one source of any length.
/// </summary>
internal sealed class BoundMap(
    SequenceType type, IReadOnlyList<Generator> generators, BoundExpression body, TextSpan span)
    : BoundExpression(type, span)
{
    public IReadOnlyList<Generator> Generators { get; } = generators;

    public BoundExpression Body { get; } = body;

    public override IReadOnlyList<BoundExpression> Children => [.. Generators.Select(g => g.Source), Body];
}
