using Winter.Diagnostics;
using Winter.Library;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Binds <c>$"a {x} b"</c>, which joins its text with <c>toString</c> of each value in braces.</summary>
internal static class InterpolationBinder
{
    private const string Writer = "toString";

    public static Operand Bind(InterpolatedString syntax, Scope scope)
    {
        BoundExpression[] parts = [.. syntax.Parts.Select(part => AsText(ExpressionBinder.Bind(part, scope)))];
        return Array.Exists(parts, part => part.Type.IsError)
            ? scope.Error(syntax.Span)
            : scope.Typed(parts.Aggregate(
                (left, right) => new BoundIntrinsic(Intrinsic.Concatenate, left.Type, [left, right], syntax.Span)));
    }

    /// <summary>The overloads of <c>std/text</c> come after the program's own, and need no import.</summary>
    private static BoundExpression AsText(Operand part)
    {
        var (scope, value) = (part.Scope, part.Natural());
        if (value.Type == PrimitiveType.String || value.Type.IsError)
        {
            return value;
        }

        var call = new CallSite(scope, Writer, part.Span, part.Span, [scope.Typed(value)]);
        var library = SourceLoader.StandardModule(LibraryFiles.FindStandard("std/text")!, scope.Session.Options);
        var candidates = CandidateList.For(call);
        candidates.AddTier(library.Functions(Writer));
        if (OverloadResolver.TryResolve(call, candidates) is { } text)
        {
            return text.To(PrimitiveType.String);
        }

        scope.Report.CannotInterpolate(part.Span, value.Type);
        return new BoundError(part.Span);
    }
}
