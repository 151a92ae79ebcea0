using System.Runtime.CompilerServices;

namespace Winter.Semantics;

/// <summary>A member of a struct, or of a case of a data type.</summary>
internal sealed record Field(string Name, TypeSymbol Type);

internal sealed record DataCase(string Name, IReadOnlyList<Field> Fields);

/// <summary>A member of an enum, with the <see cref="BoundLiteral.Bits"/> of its value.</summary>
internal sealed record EnumMember(string Name, long Bits);

/// <summary>A type that a program or a host declares. A generic one has its type arguments as components.</summary>
/// <param name="name">The name, with its namespaces.</param>
/// <param name="origin">Stands for the declaration: types are equal if this object and their arguments are.</param>
/// <param name="arguments">The type arguments.</param>
internal abstract class NamedType(string name, object origin, IReadOnlyList<TypeSymbol> arguments)
    : TypeSymbol(RuntimeHelpers.GetHashCode(origin), arguments)
{
    public string Name { get; } = name;

    public object Origin { get; } = origin;

    public override string ToString() => Spell(Name);

    protected override bool HasShapeOf(TypeSymbol other) =>
        other is NamedType named && ReferenceEquals(named.Origin, Origin);
}

/// <summary>A struct. It can hold itself only by way of a recursive <see cref="DataType"/> or a function.</summary>
internal sealed class StructType(string name, object origin, IReadOnlyList<TypeSymbol> arguments)
    : NamedType(name, origin, arguments)
{
    /// <summary>
    /// A type argument that nothing decides, such as that of a lone <c>None</c>. No value of it is ever made, and as a
    /// struct with no fields it takes no room.
    /// </summary>
    public static StructType Hole { get; } = new("_", new object(), []) { HasHoles = true };

    /// <summary>Set once, by whoever declares the type, since a field's type may mention it.</summary>
    public IReadOnlyList<Field> Fields { get; set; } = [];
}

/// <summary>A sum type: a value is one of the cases.</summary>
internal sealed class DataType(string name, object origin, IReadOnlyList<TypeSymbol> arguments)
    : NamedType(name, origin, arguments)
{
    /// <summary>Set once, by the binder, since a field's type may mention this one.</summary>
    public IReadOnlyList<DataCase> Cases { get; set; } = [];

    /// <summary>
    /// Whether a value can hold another of this type, other than inside a function, and so needs a box.
    /// </summary>
    public bool IsRecursive { get; set; }
}

/// <summary>Named numbers, which may repeat. Inside a program a value is always that of some member.</summary>
internal sealed class EnumType(string name, object origin, PrimitiveType number, IReadOnlyList<EnumMember> members)
    : NamedType(name, origin, [])
{
    private readonly Dictionary<long, string> names =
        members.DistinctBy(member => member.Bits).ToDictionary(member => member.Bits, member => member.Name);

    /// <summary>The type of the values.</summary>
    public PrimitiveType Base { get; } = number;

    public IReadOnlyList<EnumMember> Members { get; } = members;

    /// <summary>
    /// Whether it is an enum of the host's with members that no <c>int</c> holds. A program may treat it as one of
    /// <c>int</c>s all the same, and then faults if it meets such a member.
    /// </summary>
    public bool HasWideMembers { get; init; }

    public bool IsWide(long bits) => HasWideMembers && !PrimitiveType.Int32.Holds(Base.Wrap(bits));

    /// <summary>The first member that has a value, if any has.</summary>
    public string? NameOf(long bits) => names.GetValueOrDefault(bits);
}
