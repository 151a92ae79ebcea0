using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Words the notes that tell how to get from one type to another.</summary>
internal static class Advice
{
    private const string CallIt = "this is a function; to call it, give its arguments in parentheses";
    private const string Quotes = "a char is written in single quotes, and a string in double quotes";

    public static string? ForConversion(TypeSymbol? source, TypeSymbol? target) => (source, target) switch
    {
        (PrimitiveType { IsNumeric: true }, PrimitiveType { Kind: PrimitiveKind.Bool }) =>
            "a number is not a condition; compare it, as in `x != 0`",
        (PrimitiveType { IsNumeric: true } from, PrimitiveType { IsNumeric: true } to) =>
            $"a number does not convert by itself if it could lose something; use {Conversion(from, to)}",
        (VectorType from, VectorType to) when from.Length == to.Length =>
            $"use {Conversion((PrimitiveType)from.Element, (PrimitiveType)to.Element)} to convert a vector's elements",
        (_, { HasHoles: true }) =>
            "`_` stands for a type that nothing has decided; write the type where the value starts",
        (FunctionType, not FunctionType) => CallIt,
        (EnumType, PrimitiveType { Kind: PrimitiveKind.Int32 }) => "`toInt` gives a member's value",
        (EnumType, PrimitiveType { IsNumeric: true } to) => $"`{Numbers.ConversionName(to)}` gives a member's value",
        (ArrayType from, VArrayType to) when from.Element == to.Element => "a varray is written as in `[1, 2]va`",
        (PrimitiveType { Kind: PrimitiveKind.Char }, PrimitiveType { Kind: PrimitiveKind.String }) => Quotes,
        (PrimitiveType { Kind: PrimitiveKind.String }, PrimitiveType { Kind: PrimitiveKind.Char }) => Quotes,
        (not DataType, DataType to) when to.Cases.FirstOrDefault(c => c.Fields is [var only] && only.Type == source)
            is { } holder => $"to put the value in that type, write `{holder.Name}(...)`",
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
            _ when left is FunctionType != right is FunctionType =>
                "one operand is a function; to call it, give its arguments in parentheses",
            _ when (left is EnumType && right.IsInteger()) || (right is EnumType && left.IsInteger()) =>
                "`toInt` gives a member's value",
            Intrinsic.Not when left == PrimitiveType.Bool => "`!` negates a bool",
            Intrinsic.Equal or Intrinsic.NotEqual when ForConversion(left, right) == Quotes => Quotes,
            _ when left == PrimitiveType.Char && !rule.IsComparison => "`codePoint` gives a char's number",
            _ when left is VArrayType && right is VArrayType && !rule.IsComparison =>
                "two varrays may differ in length; write `map(\\(i) -> a[i] + b[i], 0..length(a))`",
            Intrinsic.Xor when hasFloat => "`^` is exclusive or; write a power as `pow(x, y)`",
            Intrinsic.Add when left == PrimitiveType.String =>
                "join strings with `concatStrings(a, b)`, or any values as in `$\"{a}{b}\"`",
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

    /// <summary>For a name that is not among those that are defined, how to get it, or how to do without it.</summary>
    public static string? ForUnknown(string name, IEnumerable<string> names) => name switch
    {
        "const" or "var" or "val" or "auto" or "mut" or "static" or "final" =>
            $"there is no `{name}`: write `name = value`, or `float name = value`",
        "return" => "there is no `return`: the body of a function is one expression",
        "break" or "continue" => $"there is no `{name}`: a loop ends early as in `for i in 0..n while s < 100`",
        "for" or "while" => "a loop names its state, as in `loop s = 0 for i in 0..n : s + i`",
        "void" => "every function gives a value; leave the result type out to have it inferred",
        "Math" or "math" or "MathF" => "the maths needs no prefix: write `sin(x)`",
        "_" => @"`_` stands for a whole argument, as in `add(1, _)`; for more, write a lambda such as `\(x) -> x + 1`",
        "print" or "println" or "printf" => "a function has no effects; it gives its result to the host",
        "null" or "nil" or "NULL" when !names.Contains("Nil") =>
            "there is no null; define a type such as `data Option<T> = Some(T value) | None`",
        "range" => "a range is written `0..n`",
        "pi" or "M_PI" when !names.Contains("PI") => "`import \"std/numbers\"` defines `PI`",
        _ => names.FirstOrDefault(other => other.StartsWith($"{name}::", StringComparison.Ordinal)) is { } member
            ? $"what is inside `{name}` is named as in `{member}`"
            : null,
    };

    /// <summary>For the name of a type that stands where a value must, what was probably meant.</summary>
    public static string? ForTypeAsValue(string name, TypeSymbol? type, TextSpan span)
    {
        var members = (type as EnumType)?.Members.Select(member => member.Name)
            ?? (type as DataType)?.Cases.Select(dataCase => dataCase.Name);
        var after = span.Source!.Text.AsSpan(span.End);
        if (after is ['>' or ',', ..] && span.Source.Text.AsSpan(0, span.Start) is [.., '<'])
        {
            return "type arguments are never written in an expression: they come from the arguments or from the place";
        }

        string? written = null;
        foreach (string member in after is ['.', ..] ? members ?? [] : [])
        {
            written = after[1..].StartsWith(member) && member.Length > (written?.Length ?? 0) ? member : written;
        }

        return (written ?? members?.FirstOrDefault()) is { } example ? $"name a value as in `{name}::{example}`" : null;
    }

    public static string? ForMissingField(TypeSymbol type, string name) => type switch
    {
        DataType data when data.Cases.FirstOrDefault(c => c.Fields.Any(field => field.Name == name)) is { } owner =>
            $"that is a field of the case `{owner.Name}`; read it with `match`",
        TupleType when name is "first" or "second" or "fst" or "snd" or "x" or "y" or "Item1" or "Item2" =>
            "a tuple's element is read as in `pair[0]`",
        VectorType vector when name.All("xyzwrgba".Contains) =>
            $"its elements are {string.Join(", ", VectorBuiltIns.Fields(vector).Take(4).Select(field => field.Name))}",
        _ => null,
    };

    public static string? ForCallOf(TypeSymbol type) =>
        type.IsNumber() ? "to multiply, write `*`"
        : type.Indexed() is not null ? "an element is read as in `xs[i]`"
        : null;

    /// <summary>For operands that have no common type, how to bring an integer to the other's.</summary>
    public static string? ForOperands(TypeSymbol? left, TypeSymbol? right) =>
        left == right || !left.Scalar().IsNumber() || !right.Scalar().IsNumber() ? null
        : left is SequenceType != right is SequenceType ? ForOperands(left.Scalar(), right.Scalar())
        : left.Scalar().IsInteger() || (left.Scalar() == PrimitiveType.Double && right.Scalar().IsFloating())
            ? ForConversion(left, right)
        : ForConversion(right, left);

    private static string Home(NamedType type) =>
        type.Origin is TypeDeclaration declaration ? declaration.Span.ToLocation().ToString() : "the host";

    private static string Conversion(PrimitiveType from, PrimitiveType to) =>
        from.IsFloating && to == PrimitiveType.Int32 ? "truncateToInt" : Numbers.ConversionName(to);
}
