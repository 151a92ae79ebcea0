using Winter.Binding;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Analysis;

/// <summary>Finds the call whose arguments a position is among.</summary>
internal sealed class CallHelp(BindingLog log, SymbolTable symbols, NameResolver names)
{
    public WinterCallInfo? At(int offset, string text, IReadOnlyList<SyntaxNode> roots)
    {
        var path = SyntaxPath.Towards(offset, roots);
        int depth = path.FindLastIndex(node => node is CallExpression call && IsAmongArguments(call, offset, text));
        if (depth < 0)
        {
            return null;
        }

        var (call, scope) = ((CallExpression)path[depth], names.ScopeOf(path[..(depth + 1)]));
        var target = (call.Callee as MemberExpression)?.Target;
        if (((call.Callee as NameExpression)?.Name ?? (call.Callee as MemberExpression)?.Member) is not { } name)
        {
            return null;
        }

        int argument = (target is null ? 0 : 1) + call.Arguments.Count(
            each => each.Span.End < offset && text.AsSpan(each.Span.End..offset).TrimStart() is [',', ..]);
        if (target is null && scope.Find(name.Text(), out _, functionsOnly: true) is { Type: FunctionType type } local)
        {
            string signature = $"{name}({string.Join(", ", type.Parameters)}) {type.Result}";
            return new(
                [Describe(symbols.Make(WinterSymbolKind.Variable, local.Name, signature, local.Span))], 0, argument);
        }

        var first = (target ?? call.Arguments.FirstOrDefault()) is { } given
            ? log.TypesOf(given).FirstOrDefault()
            : null;
        var candidates = NameResolver.Overloads(name.Text(), scope, first).Distinct().ToList();
        WinterOverload[] overloads = [.. candidates.Select(each => Describe(AsFunction(each, name.Text())))];
        int chosen = candidates.FindIndex(log.CalleesOf(name.Span).Contains);
        return overloads is [] ? null : new(overloads, chosen >= 0 ? chosen : Likeliest(), argument);

        int Likeliest() => Enumerable.Range(0, overloads.Length).MaxBy(i => (
            overloads[i].Parameters.Count > argument,
            candidates[i].Patterns(scope.Session) is [var own, ..] && own == first));
    }

    /// <summary>A call that still lacks its closing bracket ends with its last argument.</summary>
    private static bool IsAmongArguments(CallExpression call, int offset, string text) =>
        call.Callee.Span.End < offset
        && (offset < call.Span.End
            || text[call.Span.End - 1] != ')'
            || (call.Arguments is [.., var last] && last.Span.End == call.Span.End));

    private WinterSymbol AsFunction(Overload overload, string name) => overload is ConstructorOverload or FieldOverload
        ? symbols.Make(WinterSymbolKind.Function, name, overload.Signature, overload.Span)
        : symbols.Of(overload, name);

    /// <summary>Some built-ins have only the text of a signature, so all are cut up by their text.</summary>
    private static WinterOverload Describe(WinterSymbol function)
    {
        List<Range> parameters = [];
        string text = function.Signature;
        for (int i = text.IndexOf('(') + 1, start = i, depth = 0; i > 0 && i < text.Length && depth >= 0; i++)
        {
            bool closes = text[i] is ')' or ']' || (text[i] == '>' && text[i - 1] != '-');
            depth += closes ? -1 : text[i] is '(' or '<' or '[' ? 1 : 0;
            if ((depth < 0 || (depth == 0 && text[i] == ',')) && i > start)
            {
                parameters.Add(start..i);
                start = i + 2;
            }
        }

        return new WinterOverload(function, parameters);
    }
}
