using Winter.Syntax;

namespace Winter.Binding;

/// <summary>What can be told of an expression without binding it.</summary>
internal static class SyntaxFacts
{
    /// <summary>The name as modules know it, with its namespaces.</summary>
    public static string Text(this QualifiedName name) => name.IsQualified ? name.ToString() : name.Last.Text;

    /// <summary>Each plain name that an expression mentions, once, whatever it stands for.</summary>
    public static IEnumerable<string> MentionedNames(SyntaxNode node) => Descendants(node)
        .OfType<NameExpression>()
        .Where(name => !name.Name.IsQualified)
        .Select(name => name.Name.Last.Text)
        .Distinct();

    /// <summary>The name of each type that some syntax mentions, with its namespaces.</summary>
    public static IEnumerable<QualifiedName> MentionedTypes(SyntaxNode node) =>
        Descendants(node).OfType<NamedTypeSyntax>().Select(type => type.Name);

    /// <summary>
    /// Whether an expression is only literals, or is a name or a lambda: there is nothing in it to run.
    /// </summary>
    public static bool IsInert(ExpressionSyntax expression) =>
        expression is NameExpression or LambdaExpression
        || Descendants(expression).All(node => node
            is IntegerLiteral or FloatLiteral or ParenthesizedExpression or UnaryExpression or BinaryExpression
            or CollectionExpression or RepeatExpression);

    private static IEnumerable<SyntaxNode> Descendants(SyntaxNode root)
    {
        var rest = new Stack<SyntaxNode>([root]);
        while (rest.TryPop(out var node))
        {
            yield return node;
            foreach (var child in Children(node).OfType<SyntaxNode>())
            {
                rest.Push(child);
            }
        }
    }

    private static IEnumerable<SyntaxNode?> Children(SyntaxNode parent) => parent switch
    {
        ParenthesizedExpression node => [node.Inner],
        CollectionExpression node => node.Elements,
        RepeatExpression node => [node.Element],
        UnaryExpression node => [node.Operand],
        BinaryExpression node => [node.Left, node.Right],
        RangeExpression node => [node.Start, node.End],
        IfExpression node => [node.Condition, node.Then, node.Else],
        LetExpression node => [.. node.Bindings, node.Body],
        BindingSyntax node => [.. node.Variables, node.Value],
        CallExpression node => [node.Callee, .. node.Arguments],
        IndexExpression node => [node.Target, node.Index],
        MemberExpression node => [node.Target],
        LambdaExpression node => [.. node.Parameters, node.ReturnType, node.Body],
        WithExpression node => [node.Target, .. node.Updates.Select(update => update.Value)],
        MatchExpression node => [node.Subject, .. node.Arms.Select(arm => arm.Body)],
        WhileLoop node => [.. node.State, node.Condition, node.Body],
        ForLoop node => [.. node.State, node.Item, node.Sequence, node.Condition, node.Body],
        LoopVariable node => [node.Variable, node.Initial],
        VariableSyntax node => [node.Type],
        NamedTypeSyntax node => node.Arguments,
        SizedTypeSyntax node => [node.Element, node.Size],
        SizeSyntax node => [node.Value],
        TypeOfSyntax node => [node.Value],
        BaseOfSyntax node => [node.Type],
        _ => [],
    };
}
