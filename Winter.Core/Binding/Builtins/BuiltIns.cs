using System.Collections.Concurrent;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>A built-in whose typing is a rule, and not a list of types.</summary>
internal sealed class RuleOverload(string signature, Func<CallSite, Match?> rule) : Overload
{
    public override string Signature => signature;

    public override bool IsBuiltIn => true;

    public override Match? Match(CallSite call) => rule(call);
}

/// <summary>The built-in functions that cannot be written in Winter. The others are in the library.</summary>
internal static class BuiltIns
{
    /// <summary>Overloads are made when a name is first used: a program uses few, and start-up time matters.</summary>
    private static readonly ConcurrentDictionary<string, Overload[]> Made = new();

    /// <summary>The names to suggest for a misspelled one.</summary>
    public static IEnumerable<string> Names =>
    [
        "sqrt", "fma", "floor", "ceil", "abs", "min", "max", "mod", "truncateToInt", "toReal", "toInt", "realNaN",
        "length", "elem", "inBounds", "update", "makeVArray", "concatStrings", "codePoint", "toString",
        "dot", "shuffle", "map", "fold", "iterate", "sum", "accurateSum",
        .. TypeFacts.Numbers.Select(Numbers.ConversionName),
    ];

    /// <summary>
    /// Whether a built-in came after programs that may define its name. Theirs takes every call that it can, even one
    /// that the built-in fits better.
    /// </summary>
    public static bool GivesWay(string name) => name is "accurateSum" or "fma" or "log10" or "cbrt" or "erf";

    /// <summary>Swizzles exist only for a vector, so that <c>x</c> is otherwise free to be an unknown name.</summary>
    public static IReadOnlyList<Overload> Named(string name, Operand[] arguments)
    {
        if (Made.TryGetValue(name, out var overloads))
        {
            return overloads;
        }

        overloads = Numbers.Named(name)
            ?? CollectionBuiltIns.Named(name)
            ?? TextBuiltIns.Named(name)
            ?? VectorBuiltIns.Named(name)
            ?? HigherOrderBuiltIns.Named(name);
        if (overloads is not null)
        {
            return Made.GetOrAdd(name, overloads);
        }

        var particular = arguments switch
        {
            [{ Type: VectorType }] => VectorBuiltIns.Swizzle(name),
            [{ Type: StructType { Origin: not (TypeDeclaration or FunctionTemplate) } type }] => HostField(type, name),
            _ => null,
        };
        return particular is null ? [] : [particular];
    }

    /// <summary>The function to use in place of a cast such as <c>float(n)</c>.</summary>
    public static string? ConversionTo(string typeName) => typeName == "real"
        ? "toReal"
        : TypeFacts.Numbers.Where(type => type.ToString() == typeName).Select(Numbers.ConversionName).FirstOrDefault();

    /// <summary>The type of an argument that may be any integer, or null if it is none.</summary>
    public static TypeSymbol? IntegerType(Operand operand) =>
        operand.Type is null ? PrimitiveType.Int64
        : operand.Type.IsInteger() ? operand.Type
        : operand.Converts && operand.Type.IsFloating() ? PrimitiveType.Int32
        : null;

    /// <summary>
    /// A host function may return a struct that the host has not declared, and its fields can be read.
    /// </summary>
    private static RuleOverload? HostField(StructType type, string name)
    {
        int index = type.FieldIndex(name);
        return index < 0 ? null : new RuleOverload(name, Read);

        Match Read(CallSite call) =>
            call.Taking([type], arguments => new BoundMember(type.Fields[index].Type, arguments[0], index, call.Span));
    }
}
