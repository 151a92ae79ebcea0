using Winter.Syntax;

namespace Winter.Binding;

/// <summary>What can be told of an expression without binding it.</summary>
internal static class SyntaxFacts
{
    /// <summary>The name as modules know it, with its namespaces.</summary>
    public static string Text(this QualifiedName name) => name.IsQualified ? name.ToString() : name.Last.Text;

    /// <summary>Each plain name that an expression mentions, once, whatever it stands for.</summary>
    public static IEnumerable<string> MentionedNames(SyntaxNode node) => node.Descendants()
        .OfType<NameExpression>()
        .Where(name => !name.Name.IsQualified)
        .Select(name => name.Name.Last.Text)
        .Distinct();

    /// <summary>The name of each type that some syntax mentions, with its namespaces.</summary>
    public static IEnumerable<QualifiedName> MentionedTypes(SyntaxNode node) =>
        node.Descendants().OfType<NamedTypeSyntax>().Select(type => type.Name);

    /// <summary>
    /// Whether an expression is only literals, or is a name or a lambda: there is nothing in it to run.
    /// </summary>
    public static bool IsInert(ExpressionSyntax expression) =>
        expression is NameExpression or LambdaExpression
        || expression.Descendants().All(node => node
            is IntegerLiteral or FloatLiteral or ParenthesizedExpression or UnaryExpression or BinaryExpression
            or CollectionExpression or RepeatExpression);
}
