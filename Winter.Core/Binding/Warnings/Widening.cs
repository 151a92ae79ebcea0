using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Words the way to compute something in a wider type.</summary>
internal static class Widening
{
    /// <summary>The first operand of some arithmetic, as it would be written in the next type up.</summary>
    public static string Of(BoundExpression node, PrimitiveType type)
    {
        var wider = type.Bits switch
        {
            < 32 => PrimitiveType.Int32,
            32 => PrimitiveType.Integer(64, type.IsUnsigned),
            _ => PrimitiveType.Double,
        };
        while (node is BoundIntrinsic { Arguments: [var first, _] } && IntegerSurvey.IsArithmetic(node))
        {
            node = first;
        }

        string suffix = wider.IsFloating ? ".0" : wider.Bits == 32 ? "i32" : wider.IsUnsigned ? "u64" : "i64";
        return IntegerFacts.Decimal(node) is { } value
            ? FormattableString.Invariant($"{value}{suffix}")
            : $"{Numbers.ConversionName(wider)}({NumberDiagnostics.Brief(node.Span)})";
    }
}
