namespace Winter.Semantics;

/// <summary>
/// A Winter type. Types are immutable and compare by structure, so they need no shared table that could keep a dropped
/// program alive. <see cref="ToString"/> spells a type as a program would.
/// </summary>
internal abstract class TypeSymbol : IEquatable<TypeSymbol>
{
    /// <summary>
    /// A runaway generic makes types that would fill pages, so the insides of a heavier one are left out.
    /// </summary>
    private const int MaxSpelledWeight = 200;

    private readonly int hash;

    /// <param name="shape">Tells apart the types of one class that have equal components.</param>
    /// <param name="components">The types that this one is spelled with.</param>
    protected TypeSymbol(int shape, params IReadOnlyList<TypeSymbol> components)
    {
        Components = components;
        hash = shape;
        foreach (var component in components)
        {
            hash = HashCode.Combine(hash, component.hash);
            Weight = (int)Math.Min((long)Weight + component.Weight, int.MaxValue);
            Depth = Math.Max(Depth, component.Depth + 1);
            IsError |= component.IsError;
            IsOpen |= component.IsOpen;
            HasHoles |= component.HasHoles;
        }
    }

    /// <summary>The types between the angle brackets.</summary>
    public IReadOnlyList<TypeSymbol> Components { get; }

    /// <summary>How many names it takes to spell this type.</summary>
    public int Weight { get; } = 1;

    /// <summary>How deeply its angle brackets nest.</summary>
    public int Depth { get; }

    /// <summary>Whether this type is, or holds, the result of an error that has been reported.</summary>
    public bool IsError { get; protected init; }

    /// <summary>Whether this type is, or holds, a generic parameter. The typed tree has no such type.</summary>
    public bool IsOpen { get; protected init; }

    /// <summary>Whether this type is, or is spelled with, <see cref="StructType.Hole"/>.</summary>
    public bool HasHoles { get; protected init; }

    public static bool operator ==(TypeSymbol? left, TypeSymbol? right) => left?.Equals(right) ?? right is null;

    public static bool operator !=(TypeSymbol? left, TypeSymbol? right) => !(left == right);

    public bool Equals(TypeSymbol? other) =>
        ReferenceEquals(this, other)
        || (other is not null && hash == other.hash && HasShapeOf(other) && Components.SequenceEqual(other.Components));

    public sealed override bool Equals(object? obj) => Equals(obj as TypeSymbol);

    public sealed override int GetHashCode() => hash;

    public abstract override string ToString();

    /// <summary>Whether <paramref name="other"/> is the same as this type, components aside.</summary>
    protected abstract bool HasShapeOf(TypeSymbol other);

    protected string Spell(string name) => Weight switch
    {
        1 => name,
        > MaxSpelledWeight => $"{name}<...>",
        _ => $"{name}<{string.Join(", ", Components)}>",
    };
}
