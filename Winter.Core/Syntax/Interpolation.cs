using Sprache;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// Parses what stands between the braces of an interpolated string. Each value has tokens of its own, so that the rest
/// of the grammar, recovery and the formatter see the whole string as one literal.
/// </summary>
internal static class Interpolation
{
    private static readonly Parser<ExpressionSyntax> Value = OperatorGrammar.Expression.ToEnd("value in braces");

    /// <summary>Reads from after an opening brace to after its partner. Gives null if the line has none.</summary>
    public static ExpressionSyntax? ReadValue(ParseState state, ref int position)
    {
        if (state.Depth > state.Limits.MaxNestingDepth)
        {
            state.IsTooDeep = true;
            return null;
        }

        var (start, comments) = (position, state.Comments.Count);
        state.Depth++;
        var first = DeepRecursion.IsStackLow
            ? DeepRecursion.OnFreshStack(start, from => Lexer.TokenizeToBrace(state, from))
            : Lexer.TokenizeToBrace(state, start);
        state.Depth--;
        state.Comments.RemoveRange(comments, state.Comments.Count - comments);
        position = first.Last.Start;
        if (!state.Source.Text.AsSpan(position).StartsWith('}'))
        {
            return null;
        }

        var span = new TextSpan(state.Source, start, position++);
        var result = Value(first);
        return result.WasSuccessful ? result.Value : Repair.OfExpression(first, Value) ?? new ErrorExpression(span);
    }

    public static void ReportUnclosed(ParseState state, DiagnosticBag diagnostics, TextSpan brace)
    {
        if (state.IsTooDeep)
        {
            diagnostics.NestedTooDeeply(brace, state.Limits.MaxNestingDepth);
        }
        else
        {
            diagnostics.UnpairedBrace(brace);
        }
    }
}
