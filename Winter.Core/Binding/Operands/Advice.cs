using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Words the notes that tell how to get from one type to another.</summary>
internal static class Advice
{
    public static string? ForConversion(TypeSymbol? source, TypeSymbol? target) => (source, target) switch
    {
        (PrimitiveType { IsNumeric: true }, PrimitiveType { Kind: PrimitiveKind.Bool }) =>
            "a number is not a condition; compare it, as in `x != 0`",
        (PrimitiveType { IsNumeric: true } from, PrimitiveType { IsNumeric: true } to) =>
            $"a number does not convert by itself if it could lose something; use {Conversion(from, to)}",
        (VectorType from, VectorType to) when from.Length == to.Length =>
            $"use {Conversion((PrimitiveType)from.Element, (PrimitiveType)to.Element)} to convert a vector's elements",
        (FunctionType, not FunctionType) => "this is a function; to call it, give its arguments in parentheses",
        (NamedType from, NamedType to) when from.Name == to.Name && from.Origin != to.Origin =>
            $"two types have this name: the one that is expected is from {Home(to)}, and this one from {Home(from)}",
        _ => null,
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
