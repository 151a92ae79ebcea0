using Winter.Ir;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// The functions, constants and structs that a host gives to programs. Any number of them may share it.
/// </summary>
internal sealed class HostDeclarations
{
    private Module? module;

    /// <summary>
    /// Each has a <see cref="FunctionSymbol.Host"/> and a return type. Those of one name are overloads.
    /// </summary>
    public IReadOnlyList<FunctionSymbol> Functions { get; init; } = [];

    /// <summary>Each has a value made of literals, and is marked as computed.</summary>
    public IReadOnlyList<ConstantSymbol> Constants { get; init; } = [];

    /// <summary>Programs get a constructor and a function for each field, as for a struct of their own.</summary>
    public IReadOnlyList<StructType> Structs { get; init; } = [];

    public IReadOnlyList<EnumType> Enums { get; init; } = [];

    /// <summary>Each is another name for its base, and its members are plain numbers that may be combined.</summary>
    public IReadOnlyList<EnumType> Flags { get; init; } = [];

    /// <summary>
    /// Asked for the code of an <c>extern def</c> that none of <see cref="Functions"/> matches exactly, such as one
    /// whose signature has a struct of the program's own. Null leaves it unbound.
    /// </summary>
    public Func<string, FunctionType, HostFunction?>? BindExtern { get; init; }

    /// <summary>Made once, so that a host with many functions does not slow each of its scripts.</summary>
    public Module Module => module ??= ModuleBuilder.ForHost(this);
}
