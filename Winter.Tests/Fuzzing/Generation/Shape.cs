using Winter.Ir;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>A Winter type as the generator sees it. Two shapes that are written alike are equal.</summary>
internal abstract class Shape(string name)
{
    public static Shape Bool { get; } = new Atom("bool", "false");

    public static Shape Char { get; } = new Atom("char", "'a'");

    public static Sequence String { get; } = new("string", "", Char, 0);

    public string Name { get; } = name;

    /// <summary>The source of the plainest value, which is what shrinking aims for.</summary>
    public abstract string Plainest { get; }

    /// <summary>The shapes of the values directly within.</summary>
    public virtual IReadOnlyList<Shape> Members => [];

    /// <summary>Roughly, how many scalars a value holds.</summary>
    public virtual int Bulk => Math.Max(1, Members.Sum(member => member.Bulk));

    public bool HoldsFunction => this is Function || Members.Any(member => member.HoldsFunction);

    public static bool operator ==(Shape? left, Shape? right) => left?.Name == right?.Name;

    public static bool operator !=(Shape? left, Shape? right) => !(left == right);

    /// <summary>An expression of this type.</summary>
    public Phrase Of(Pieces source) => new(this, source.ToArray());

    public override bool Equals(object? obj) => this == obj as Shape;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Name;

    private sealed class Atom(string name, string plainest) : Shape(name)
    {
        public override string Plainest => plainest;
    }
}

internal sealed class Number(string name, string suffix, string conversion, Kind kind) : Shape(name)
{
    public static Number Int { get; } = new("int", "", "toInt32", Kind.I32);

    public static Number UInt { get; } = new("uint", "u", "toUInt32", Kind.U32);

    public static Number Int64 { get; } = new("int64", "i64", "toInt64", Kind.I64);

    public static Number UInt64 { get; } = new("uint64", "u64", "toUInt64", Kind.U64);

    public static Number Float { get; } = new("float", "f", "toFloat", Kind.F32);

    public static Number Double { get; } = new("double", "d", "toDouble", Kind.F64);

    public static IReadOnlyList<Number> All { get; } =
    [
        new("int8", "i8", "toInt8", Kind.I8), new("uint8", "u8", "toUInt8", Kind.U8),
        new("int16", "i16", "toInt16", Kind.I16), new("uint16", "u16", "toUInt16", Kind.U16),
        Int, UInt, Int64, UInt64, Float, Double,
    ];

    public string Suffix { get; } = suffix;

    /// <summary>The built-in function that converts to this type.</summary>
    public string Conversion { get; } = conversion;

    public IrType Type { get; } = new(kind);

    public bool IsFloat => Type.IsFloat;

    public Int128 Lowest => Type.IsSigned ? -(Int128.One << (Type.ElementBits - 1)) : 0;

    public Int128 Highest => Lowest + (Int128.One << Type.ElementBits) - 1;

    public override string Plainest => "1" + Suffix;

    public bool WidensTo(Number wider) => IsFloat
        ? this == Float && wider == Double
        : !wider.IsFloat && wider != this && wider.Lowest <= Lowest && Highest <= wider.Highest;
}

/// <summary>A vector, an array, a varray or a string. The length is zero when only the run knows it.</summary>
internal sealed class Sequence(string name, string suffix, Shape element, int length) : Shape(name)
{
    /// <summary>About how many elements the varrays and strings of a random program have.</summary>
    private const int UsualLength = 8;

    /// <summary>What follows the bracket of a literal.</summary>
    public string Suffix { get; } = suffix;

    public Shape Element { get; } = element;

    public int Length { get; } = length;

    public int LikelyLength => Length > 0 ? Length : UsualLength;

    public bool IsVector => Suffix == "v";

    public bool IsArray => Suffix == "a";

    public override IReadOnlyList<Shape> Members => [Element];

    public override int Bulk => LikelyLength * Element.Bulk;

    public override string Plainest => this == String ? "\"a\"" : $"[{Element.Plainest}]{Suffix}{LikelyLength}";

    public static Sequence Vector(Shape element, int length) =>
        new($"vector<{element}, {length}>", "v", element, length);

    public static Sequence Array(Shape element, int length) => new($"array<{element}, {length}>", "a", element, length);

    public static Sequence VArray(Shape element) => new($"varray<{element}>", "va", element, 0);

    /// <summary>The same kind and length of sequence, with other elements.</summary>
    public Sequence Holding(Shape other) =>
        IsVector ? Vector(other, Length) : IsArray ? Array(other, Length) : VArray(other);
}

/// <summary>A tuple, or else a struct, whose fields are named by <see cref="Field"/>.</summary>
internal sealed class Product(string? structName, Shape[] members)
    : Shape(structName ?? $"tuple<{string.Join<Shape>(", ", members)}>")
{
    public bool IsStruct => structName is not null;

    public override IReadOnlyList<Shape> Members => members;

    public override string Plainest => Build(members.Select(member => member.Of($"{member.Plainest}"))).ToString();

    public static Product Tuple(params IEnumerable<Shape> members) => new(null, [.. members]);

    public static string Field(int index) => $"m{index}";

    public Phrase Build(params IEnumerable<Phrase> values) =>
        IsStruct ? Of($"{this}({values})") : members.Length == 1 ? Of($"[{values}]t") : Of($"({values})");

    public Phrase Member(Phrase whole, int index) =>
        IsStruct ? members[index].Of($"{whole}.{Field(index)}") : members[index].Of($"{whole}[{index}]");
}

/// <summary>A data type or an enum. A recursive type holds itself as the last field of its last case.</summary>
internal sealed class Sum(string name, Shape[][] payloads, bool isEnum, bool isRecursive) : Shape(name)
{
    public int CaseCount => payloads.Length;

    public override IReadOnlyList<Shape> Members => [.. payloads.SelectMany(payload => payload)];

    public override string Plainest => Build(0, Fields(0).Select(member => member.Of($"{member.Plainest}"))).ToString();

    public string CaseName(int index) => isEnum ? $"{Name}::Is{index}" : $"{Name}Case{index}";

    public Shape[] Fields(int index) =>
        isRecursive && index == CaseCount - 1 ? [.. payloads[index], this] : payloads[index];

    /// <summary>A value of one case, or a pattern for it.</summary>
    public Phrase Build(int index, IEnumerable<Phrase> fields) =>
        Fields(index).Length == 0 ? Of($"{CaseName(index)}") : Of($"{CaseName(index)}({fields})");
}

internal sealed class Function(Shape[] parameters, Shape result)
    : Shape($"function<{string.Join<Shape>(", ", [.. parameters, result])}>")
{
    public Shape[] Parameters { get; } = parameters;

    public Shape Result { get; } = result;

    public override string Plainest =>
        $"(\\({string.Join(", ", Parameters.Select((shape, i) => $"{shape} unused{i}"))}) -> {Result.Plainest})";
}
