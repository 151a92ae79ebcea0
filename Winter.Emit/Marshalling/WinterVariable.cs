using Winter.Semantics;

namespace Winter;

/// <summary>A name with a type: a parameter, a field or a constant.</summary>
public sealed class WinterVariable
{
    private readonly TypeSymbol type;

    internal WinterVariable(string name, TypeSymbol type)
    {
        Name = name;
        this.type = type;
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>The type, spelled as in Winter, with aliases such as <c>real</c> replaced.</summary>
    public string Type => type.ToString();

    /// <summary>Gives the type and the name, such as <c>double radius</c>.</summary>
    public override string ToString() => $"{Type} {Name}";
}
