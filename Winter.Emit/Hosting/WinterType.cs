using Winter.Semantics;

namespace Winter;

/// <summary>The kinds of type that a program can declare.</summary>
public enum WinterTypeKind
{
    /// <summary>A <c>struct</c>, which has fields.</summary>
    Struct,

    /// <summary>A <c>data</c> type, which has cases.</summary>
    Data,

    /// <summary>An <c>enum</c>, whose members are its cases.</summary>
    Enum,
}

/// <summary>A type that a program declares.</summary>
public sealed class WinterType
{
    internal WinterType(NamedType type)
    {
        Name = type.Name;
        (Kind, Fields, Cases) = (WinterTypeKind.Struct, [], []);
        switch (type)
        {
            case StructType record:
                Fields = [.. record.Fields.Select(field => new WinterVariable(field.Name, field.Type))];
                break;
            case DataType data:
                (Kind, Cases) = (WinterTypeKind.Data, [.. data.Cases.Select(dataCase => dataCase.Name)]);
                break;
            case EnumType members:
                (Kind, Cases) = (WinterTypeKind.Enum, [.. members.Members.Select(member => member.Name)]);
                break;
        }
    }

    /// <summary>The name, with its namespaces.</summary>
    public string Name { get; }

    /// <summary>What kind of type it is.</summary>
    public WinterTypeKind Kind { get; }

    /// <summary>The fields of a struct.</summary>
    public IReadOnlyList<WinterVariable> Fields { get; }

    /// <summary>The names of the cases of a data type, or of the members of an enum.</summary>
    public IReadOnlyList<string> Cases { get; }

    /// <inheritdoc cref="Name"/>
    public override string ToString() => Name;
}
