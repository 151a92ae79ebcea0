using Winter.Library;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Words the notes that tell how to get from one type to another.</summary>
internal static class Advice
{
    public static string? ForConversion(TypeSymbol? source, TypeSymbol? target) => (source, target) switch
    {
        (PrimitiveType { IsNumeric: true }, PrimitiveType { Kind: PrimitiveKind.Bool }) =>
            "a number is not a condition; compare it, as in `x != 0`",
        (PrimitiveType { Kind: PrimitiveKind.Double }, PrimitiveType { Kind: PrimitiveKind.Float }) =>
            "use toFloat; or, if the double comes from a `let` or a constant, write its literal as in `0.5f`",
        (PrimitiveType { IsNumeric: true } from, PrimitiveType { IsNumeric: true } to) =>
            $"a number does not convert by itself if it could lose something; use {Conversion(from, to)}",
        (VectorType from, VectorType to) when from.Length == to.Length =>
            $"use {Conversion((PrimitiveType)from.Element, (PrimitiveType)to.Element)} to convert a vector's elements",
        (FunctionType, not FunctionType) => "this is a function; to call it, give its arguments in parentheses",
        (NamedType from, NamedType to) when from.Name == to.Name && from.Origin != to.Origin =>
            $"two types have this name: the one that is expected is from {Home(to)}, and this one from {Home(from)}",
        _ => null,
    };

    /// <summary>For an operator that is not built in for its operands, what was probably meant.</summary>
    public static string? ForOperator(OperatorRule rule, TypeSymbol left, TypeSymbol right)
    {
        bool hasFloat = left.Scalar().IsFloating() || right.Scalar().IsFloating();
        return rule.Intrinsic switch
        {
            Intrinsic.Xor when hasFloat => "`^` is exclusive or; write a power as `pow(x, y)`",
            Intrinsic.Add when left == PrimitiveType.String => "join strings with `concatStrings(a, b)`",
            _ when rule.IsComparison && left == PrimitiveType.Bool && right.IsNumber() =>
                "comparisons do not chain; write `a < x && x < b`",
            _ when hasFloat && !rule.Accepts(PrimitiveType.Float) => null,
            _ => ForOperands(left, right),
        };
    }

    /// <summary>What Winter calls a function or a type that other languages have by this name.</summary>
    public static string? Translation(string name) => name switch
    {
        "len" or "size" or "count" => "length",
        "fmod" => "_frem_",
        "ln" => "log",
        "concat" => "concatStrings",
        "reduce" => "fold",
        "trunc" => "truncateToInt",
        "long" => "int64",
        "ulong" => "uint64",
        "short" => "int16",
        "byte" => "uint8",
        "unsigned" => "uint",
        "boolean" => "bool",
        "str" => "string",
        _ => null,
    };

    /// <summary>For a name that is not defined, how to get it, or how to do without it.</summary>
    public static string? ForUnknown(string name) => name switch
    {
        "const" or "var" or "val" or "auto" => $"there is no `{name}`: write `name = value`, or `float name = value`",
        "void" => "every function gives a value; leave the result type out to have it inferred",
        "Math" or "math" or "MathF" => "the maths needs no prefix: write `sin(x)`",
        _ => LibraryFiles.StandardFileDefining(name) is { } file ? $"`import \"{file}\"` defines it" : null,
    };

    /// <summary>For operands that have no common type, how to bring an integer to the other's.</summary>
    public static string? ForOperands(TypeSymbol? left, TypeSymbol? right) =>
        left == right || !left.Scalar().IsNumber() || !right.Scalar().IsNumber() ? null
        : left.Scalar().IsInteger() ? ForConversion(left, right)
        : ForConversion(right, left);

    private static string Home(NamedType type) =>
        type.Origin is TypeDeclaration declaration ? declaration.Span.ToLocation().ToString() : "the host";

    private static string Conversion(PrimitiveType from, PrimitiveType to) =>
        from.IsFloating && to == PrimitiveType.Int32 ? "truncateToInt" : Numbers.ConversionName(to);
}
