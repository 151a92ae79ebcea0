using System.Collections.Immutable;

namespace Winter.Syntax;

/// <summary>Finds the names that an expression reads and does not bind itself.</summary>
internal static class FreeNames
{
    /// <summary>Each use of a plain name as a value, in the order of the source. What is called is left out.</summary>
    public static List<NameExpression> In(ExpressionSyntax root)
    {
        List<NameExpression> found = [];
        var rest = new Stack<(SyntaxNode Node, ImmutableHashSet<string> Bound)>([(root, [])]);
        while (rest.TryPop(out var next))
        {
            if (next.Node is NameExpression { Name: { IsQualified: false, Last.Text: not "_" and var text } } name
                && !next.Bound.Contains(text))
            {
                found.Add(name);
            }

            foreach (var child in Scoped(next.Node, next.Bound).Reverse())
            {
                rest.Push(child);
            }
        }

        return found;
    }

    /// <summary>The children of a node, each with the names that are bound where it stands.</summary>
    private static IEnumerable<(SyntaxNode, ImmutableHashSet<string>)> Scoped(
        SyntaxNode node, ImmutableHashSet<string> bound)
    {
        var outer = bound;
        foreach (var child in node.Children())
        {
            if (node is not CallExpression { Callee: NameExpression callee } || !ReferenceEquals(child, callee))
            {
                yield return (child, ReferenceEquals(child, (node as ForLoop)?.Sequence) ? outer : bound);
            }

            // A binding's own value does not see its variables.
            bound = node is BindingSyntax or LoopVariable ? bound : bound.Union(NamesBoundBy(child));
        }
    }

    /// <summary>The names that a node binds for the siblings after it.</summary>
    private static IEnumerable<string> NamesBoundBy(SyntaxNode node) => node switch
    {
        VariableSyntax variable => [variable.Name.Text],
        LoopVariable state => [state.Variable.Name.Text],
        BindingSyntax binding => binding.Variables.Select(variable => variable.Name.Text),
        PatternSyntax => node.Descendants().OfType<NamePattern>().Select(pattern => pattern.Name.Last.Text),
        _ => [],
    };
}
