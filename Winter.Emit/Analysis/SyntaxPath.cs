using Winter.Syntax;

namespace Winter.Analysis;

/// <summary>Finds the syntax at a position.</summary>
internal static class SyntaxPath
{
    /// <summary>The nodes that an offset is in or at an end of, the outermost first.</summary>
    public static List<SyntaxNode> To(int offset, IEnumerable<SyntaxNode> roots) =>
        [.. Towards(offset, roots).Where(node => offset <= node.Span.End)];

    /// <summary>
    /// The last root that starts by an offset, its last child that does, and so on. Text that is still being typed
    /// lies just past the end of these.
    /// </summary>
    public static List<SyntaxNode> Towards(int offset, IEnumerable<SyntaxNode> roots)
    {
        List<SyntaxNode> path = [];
        while (roots.LastOrDefault(node => node.Span.Start <= offset) is { } next)
        {
            path.Add(next);
            roots = next.Children();
        }

        return path;
    }
}
