namespace Winter.Syntax;

/// <summary>Walks syntax trees. A chain is a very deep tree, so nothing here recurses.</summary>
internal static class SyntaxTree
{
    /// <summary>A node and all that it holds, each before its children, in the order of the source.</summary>
    public static IEnumerable<SyntaxNode> Descendants(this SyntaxNode root) =>
        root.DescendantsWithDepth().Select(each => each.Node);

    /// <inheritdoc cref="Descendants"/>
    public static IEnumerable<(SyntaxNode Node, int Depth)> DescendantsWithDepth(this SyntaxNode root)
    {
        var rest = new Stack<(SyntaxNode Node, int Depth)>([(root, 0)]);
        while (rest.TryPop(out var next))
        {
            yield return next;
            var children = next.Node.Children();
            for (int i = children.Length - 1; i >= 0; i--)
            {
                rest.Push((children[i], next.Depth + 1));
            }
        }
    }

    /// <summary>The nodes directly within one, in the order of the source.</summary>
    public static SyntaxNode[] Children(this SyntaxNode parent) => parent switch
    {
        BinaryExpression node => [node.Left, node.Right],
        CallExpression node => [node.Callee, .. node.Arguments],
        ParenthesizedExpression node => [node.Inner],
        CollectionExpression node => [.. node.Elements],
        InterpolatedString node => [.. node.Parts],
        RepeatExpression node => [node.Element],
        UnaryExpression node => [node.Operand],
        RangeExpression node => [node.Start, node.End],
        IfExpression node => [node.Condition, node.Then, node.Else],
        LetExpression node => [.. node.Bindings, node.Body],
        IndexExpression node => [node.Target, node.Index],
        MemberExpression node => [node.Target],
        LambdaExpression node => [.. node.Parameters, .. Any(node.ReturnType), node.Body],
        WithExpression node => [node.Target, .. node.Updates],
        MatchExpression node => [node.Subject, .. node.Arms],
        WhileLoop node => [.. node.State, node.Condition, node.Body],
        ForLoop node => [.. node.State, node.Item, node.Sequence, .. Any(node.Condition), node.Body],
        ErrorExpression node => Any(node.Guess),

        VariableSyntax node => Any(node.Type),
        BindingSyntax node => [.. node.Variables, node.Value],
        LoopVariable node => [node.Variable, node.Initial],
        FieldUpdate node => [node.Value],
        MatchArm node => [node.Pattern, node.Body],
        LiteralPattern node => [node.Literal],
        ConstructorPattern node => [.. node.Fields],
        TuplePattern node => [.. node.Elements],

        NamedTypeSyntax node => [.. node.Arguments],
        SizedTypeSyntax node => [node.Element, node.Size],
        SizeSyntax node => [node.Value],
        TypeOfSyntax node => [node.Value],
        BaseOfSyntax node => [node.Type],

        FunctionDefinition node => [.. node.Parameters, .. Any(node.ReturnType), .. Any(node.Body)],
        ConstantDefinition node => [.. Any(node.Type), node.Value],
        StructDefinition node => [.. node.Fields],
        FieldSyntax node => [node.Type],
        DataDefinition node => [.. node.Cases],
        CaseSyntax node => [.. node.Fields],
        EnumDefinition node => [.. Any(node.Base), .. node.Members],
        EnumMemberSyntax node => Any(node.Value),
        AliasDefinition node => [node.Type],
        ClassDefinition node => [.. node.Members],
        NamespaceDefinition node => [.. node.Definitions],
        _ => [],
    };

    private static SyntaxNode[] Any(SyntaxNode? node) => node is null ? [] : [node];
}
