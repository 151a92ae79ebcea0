using System.Globalization;
using Winter.Syntax;

namespace Winter.Tests.Syntax;

/// <summary>
/// Writes a syntax tree with every grouping explicit, so that a test can state the tree that it expects.
/// </summary>
internal static class TreePrinter
{
    public static string Print(SyntaxNode? node) => node switch
    {
        null => "",
        ExpressionSyntax expression => Expression(expression),
        DefinitionSyntax definition => Definition(definition),
        NamedTypeSyntax x => x.Name + Angles(x.Arguments.Select(Print)),
        SizeSyntax x => Print(x.Value),
        SizedTypeSyntax x => $"{x.Kind}<{Print(x.Element)}, {Print(x.Size)}>",
        TypeOfSyntax x => $"typeof[{Print(x.Value)}]",
        BaseOfSyntax x => $"baseof[{Print(x.Type)}]",
        VariableSyntax x => Words(x.IsUsed ? "use:" : "", Print(x.Type), x.Name),
        FieldSyntax x => Words(Print(x.Type), x.Name),
        BindingSyntax x => $"{List(x.Variables)} = {Print(x.Value)};",
        LoopVariable x => $"{Print(x.Variable)} = {Print(x.Initial)}",
        FieldUpdate x => $"{x.Field} = {Print(x.Value)}",
        MatchArm x => $"{Print(x.Pattern)} => {Print(x.Body)}",
        CaseSyntax x => $"{x.Name}({List(x.Fields)})",
        EnumMemberSyntax x => Words(x.Name, Print(x.Value)),
        WildcardPattern => "*",
        LiteralPattern x => Print(x.Literal),
        NamePattern x => x.Name.ToString(),
        ConstructorPattern x => $"{x.Name}({List(x.Fields)})",
        TuplePattern x => $"Tuple[{List(x.Elements)}]",
        _ => throw new ArgumentException($"No way to print {node.GetType().Name}.", nameof(node)),
    };

    public static string Print(IEnumerable<DefinitionSyntax> definitions) =>
        string.Join("; ", definitions.Select(Print));

    private static string Expression(ExpressionSyntax node) => node switch
    {
        BoolLiteral x => x.Value ? "true" : "false",
        IntegerLiteral x => x.Value.ToString(CultureInfo.InvariantCulture) + (x.IsBitPattern ? "#" : "")
            + (x.Suffix is { } suffix ? $"{(suffix.IsSigned ? 'i' : 'u')}{suffix.Bits}" : ""),
        FloatLiteral { Suffix: FloatSuffix.Float } x => x.AsFloat.ToString(CultureInfo.InvariantCulture) + "f",
        FloatLiteral x =>
            x.AsDouble.ToString(CultureInfo.InvariantCulture) + (x.Suffix == FloatSuffix.None ? "r" : "d"),
        CharLiteral x => $"'{x.CodePoint:X}'",
        StringLiteral x => $"'{string.Join(' ', x.CodePoints.Select(point => $"{point:X}"))}'s",
        NameExpression x => x.Name.ToString(),
        ParenthesizedExpression x => Print(x.Inner),
        CollectionExpression x => $"{x.Kind}[{List(x.Elements)}]",
        RepeatExpression x => $"{x.Kind}[{Print(x.Element)}; {x.Count}]",
        UnaryExpression x => $"({x.Operator.Symbol()} {Print(x.Operand)})",
        BinaryExpression x => $"({Print(x.Left)} {x.Operator.Symbol()} {Print(x.Right)})",
        RangeExpression x => $"({Print(x.Start)} .. {Print(x.End)})",
        IfExpression x => $"if({Print(x.Condition)}, {Print(x.Then)}, {Print(x.Else)})",
        LetExpression x => $"({Words(["let", .. x.Bindings.Select(Print), "in", Print(x.Body)])})",
        CallExpression x => $"{Print(x.Callee)}({List(x.Arguments)})",
        IndexExpression x => $"{Print(x.Target)}[{Print(x.Index)}]",
        MemberExpression x => $"{Print(x.Target)}.{x.Member}",
        LambdaExpression x => $"({Words($"fn({List(x.Parameters)})", Print(x.ReturnType), Print(x.Body))})",
        WithExpression x => $"({Print(x.Target)} with {List(x.Updates)})",
        MatchExpression x => $"(match {Print(x.Subject)}: {List(x.Arms)})",
        WhileLoop x => $"(loop {List(x.State)} while {Print(x.Condition)}: {Print(x.Body)})",
        ForLoop x => $"(loop {List(x.State)} for {Print(x.Item)} in {Turns(x)}: {Print(x.Body)})",
        _ => $"‹{Print(((ErrorExpression)node).Guess)}›".Replace(Identifier.Missing, "?"),
    };

    private static string Definition(DefinitionSyntax node) => node switch
    {
        FunctionDefinition x => Words(
            x.Body is null ? "extern" : "def",
            $"{x.Name}{Angles(x.TypeParameters)}({List(x.Parameters)})",
            x.Attributes == FunctionAttributes.None ? "" : x.Attributes,
            Print(x.ReturnType),
            x.Body is null ? "" : $": {Print(x.Body)}"),
        ConstantDefinition x => Words("const", Print(x.Type), x.Name, "=", Print(x.Value)),
        StructDefinition x => $"struct {x.Name}{Angles(x.TypeParameters)}({List(x.Fields)})",
        DataDefinition x => $"data {x.Name}{Angles(x.TypeParameters)} = {List(x.Cases)}",
        EnumDefinition x => $"enum {x.Name}({List(x.Members)})",
        AliasDefinition x => $"type {x.Name}{Angles(x.TypeParameters)} = {Print(x.Type)}",
        ClassDefinition x => $"class {x.Name} = {List(x.Members)}",
        LiteralsDefinition x => x.AreDouble ? "doubles" : "floats",
        ImportDefinition x => $"import {x.Path}",
        NamespaceDefinition x => $"namespace {x.Name}({Print(x.Definitions)})",
        _ => Words(["broken", .. ((BrokenDefinition)node).Names.Select(name => name.Text)]),
    };

    private static string Turns(ForLoop loop) => Words(
        loop.IsReversed ? "reverse" : "",
        Print(loop.Sequence),
        loop.Condition is null ? "" : $"while {Print(loop.Condition)}");

    private static string List(IEnumerable<SyntaxNode> nodes) => string.Join(", ", nodes.Select(Print));

    private static string Angles<T>(IEnumerable<T> items) => items.Any() ? $"<{string.Join(", ", items)}>" : "";

    private static string Words(params object[] words) => string.Join(' ', words.Where(word => word is not ""));
}
