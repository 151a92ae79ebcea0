using System.Globalization;

namespace Winter.Semantics;

/// <summary>A sequence of elements of one type.</summary>
internal abstract class SequenceType(int shape, TypeSymbol element) : TypeSymbol(shape, element)
{
    public TypeSymbol Element { get; } = element;

    /// <summary>The same kind of sequence, of another element type.</summary>
    public abstract SequenceType Of(TypeSymbol element);
}

/// <summary>An array or a vector: a sequence whose length is part of its type, and is at least one.</summary>
internal abstract class FixedSequenceType(int shape, TypeSymbol element, int length)
    : SequenceType(HashCode.Combine(shape, length), element)
{
    public int Length { get; } = length;
}

internal sealed class ArrayType(TypeSymbol element, int length) : FixedSequenceType(101, element, length)
{
    public override SequenceType Of(TypeSymbol element) => new ArrayType(element, Length);

    public override string ToString() => FormattableString.Invariant($"array<{Element}, {Length}>");

    protected override bool HasShapeOf(TypeSymbol other) => other is ArrayType array && array.Length == Length;
}

/// <summary>A short sequence of numbers. The element is always a numeric <see cref="PrimitiveType"/>.</summary>
internal sealed class VectorType(TypeSymbol element, int length) : FixedSequenceType(102, element, length)
{
    /// <summary>The language's own limit.</summary>
    public const int MaxLength = 127;

    public override SequenceType Of(TypeSymbol element) => new VectorType(element, Length);

    public override string ToString() => FormattableString.Invariant($"vector<{Element}, {Length}>");

    protected override bool HasShapeOf(TypeSymbol other) => other is VectorType vector && vector.Length == Length;
}

internal sealed class VArrayType(TypeSymbol element) : SequenceType(103, element)
{
    public override SequenceType Of(TypeSymbol element) => new VArrayType(element);

    public override string ToString() => Spell("varray");

    protected override bool HasShapeOf(TypeSymbol other) => other is VArrayType;
}

/// <summary>
/// The integers from a start up to, but without, an end. It is stored as those two members, and is empty when the end
/// is not past the start.
/// </summary>
internal sealed class RangeType(TypeSymbol element) : TypeSymbol(104, element)
{
    public TypeSymbol Element { get; } = element;

    public override string ToString() => Spell("range");

    protected override bool HasShapeOf(TypeSymbol other) => other is RangeType;
}

internal sealed class TupleType(params IReadOnlyList<TypeSymbol> elements) : TypeSymbol(105, elements)
{
    public IReadOnlyList<TypeSymbol> Elements => Components;

    public override string ToString() => Spell("tuple");

    protected override bool HasShapeOf(TypeSymbol other) => other is TupleType;
}

internal sealed class FunctionType(IReadOnlyList<TypeSymbol> parameters, TypeSymbol result)
    : TypeSymbol(106, [.. parameters, result])
{
    public IReadOnlyList<TypeSymbol> Parameters { get; } = parameters;

    public TypeSymbol Result { get; } = result;

    public override string ToString() => Spell("function");

    protected override bool HasShapeOf(TypeSymbol other) => other is FunctionType;
}

/// <summary>The argument of a generic parameter that stands for a length. No value has this type.</summary>
internal sealed class SizeType(int value) : TypeSymbol(HashCode.Combine(107, value))
{
    public int Value { get; } = value;

    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);

    protected override bool HasShapeOf(TypeSymbol other) => other is SizeType size && size.Value == Value;
}
