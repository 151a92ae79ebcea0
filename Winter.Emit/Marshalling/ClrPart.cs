using System.Reflection;
using Winter.Il;

namespace Winter.Marshalling;

/// <summary>
/// One field or property of a .NET type, or one element of a tuple, an inline array or a SIMD vector.
/// </summary>
/// <param name="Name">The name that the host's code uses, if it has one.</param>
/// <param name="Type">Its type.</param>
/// <param name="Address">
/// Goes from the object, or from the address of the struct, to where the part is stored. Null if that is not known.
/// </param>
internal sealed record ClrPart(string? Name, Type Type, Func<Code, Code>? Address)
{
    /// <summary>What to call to read it, unless that would provably read what is stored.</summary>
    public MethodInfo? Getter { get; init; }

    /// <summary>What to call to write it, unless that would provably do no more than store it.</summary>
    public MethodInfo? Setter { get; init; }

    /// <summary>Whether a value may be put in it, by the setter or else in its place.</summary>
    public bool CanBeSet { get; init; } = true;

    /// <summary>Whether anyone may store anything in it, so that no constructor has a say.</summary>
    public bool IsOpenField { get; init; } = true;

    /// <summary>The field that reading it provably gives, in an object of the very type.</summary>
    public FieldInfo? Shown { get; init; }

    /// <summary>The field behind a getter that does more than read it, and has no setter.</summary>
    public FieldInfo? Guarded { get; init; }

    public Code Read(Code owner) => Getter is null ? Address!(owner).Read(Type) : owner.Call(Getter);

    public Code Write(Code owner, Code value) =>
        Setter is null ? Address!(owner).Write(value) : owner.Call(Setter, value);
}
