using System.Runtime.CompilerServices;
using Winter.Binding;
using Winter.Diagnostics;
using Winter.Hosting;
using Winter.Interpretation;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Analysis;

/// <summary>Describes the binder's locals, overloads, types and constants as <see cref="WinterSymbol"/>s.</summary>
internal sealed class SymbolTable(ProgramScope program, BindingLog log)
{
    /// <summary>A constant with more elements than this is a table, which nobody wants to read in a tooltip.</summary>
    private const int MaxElementsShown = 32;

    private const int MaxWorkForValue = 10_000;

    /// <summary>
    /// The library and a program's parent keep no trees, so they are parsed again for their comments.
    /// </summary>
    private static readonly ConditionalWeakTable<SourceText, FileSyntax> Reparsed = [];

    public static string LastName(string name) => name[(name.LastIndexOf(':') + 1)..];

    public WinterSymbol Make(WinterSymbolKind kind, string name, string signature, TextSpan definition = default) =>
        new(kind, LastName(name), signature, definition) { Declaration = () => DeclarationAt(definition) };

    public WinterSymbol Local(string name, TextSpan definition) => Make(
        WinterSymbolKind.Variable, name, $"{string.Join(" | ", log.TypesOfLocal(definition))} {name}".Trim(),
        definition);

    public WinterSymbol Of(LocalSymbol local) =>
        local is { Supplier: not null, Definition: BoundMember member }
            ? Field(member.Target.Type, local.Name) ?? Local(local.Name, default)
            : local.Span.Source is null ? Make(WinterSymbolKind.Variable, local.Name, $"{local.Type} {local.Name}")
            : Local(local.Name, local.Span);

    public WinterSymbol Of(ConstantDeclaration constant)
    {
        string type = constant.Symbol is { Type: { IsError: false } known } ? $"{known} " : "";
        return new(WinterSymbolKind.Constant, LastName(constant.Name), type + constant.Name, constant.Span)
        {
            Declaration = () => DeclarationAt(constant.Span),
            Evaluate = () => ValueOf(constant.Symbol),
        };
    }

    public WinterSymbol Of(TypeDeclaration type)
    {
        string parameters = type.TypeParameters.Count == 0 ? "" : $"<{string.Join(", ", type.TypeParameters)}>";
        string signature = (type.Syntax, type.Type) switch
        {
            (AliasDefinition or ClassDefinition, _) => type.Syntax.ToString(),
            (_, StructType structure) => $"struct {type.Name}{parameters} {{ {List(structure.Fields)} }}",
            (_, DataType data) => $"data {type.Name}{parameters} = {string.Join(" | ", data.Cases.Select(Describe))}",
            (_, EnumType) => $"enum {type.Name}",
            _ => $"type {type.Name} = {type.Type}",
        };
        return Make(WinterSymbolKind.Type, type.Name, signature, type.Span);
    }

    public WinterSymbol Of(Overload overload, string name) => overload switch
    {
        ElementwiseOverload each => Of(each.Scalar, name),
        FieldOverload field when Field(field.Owner.Type, LastName(name)) is { } symbol => symbol,
        ConstructorOverload { Type: { Syntax: DataDefinition } type } made =>
            Make(WinterSymbolKind.Case, made.Name, made.Signature, made.Span),
        ConstructorOverload made => Of(made.Type),
        FunctionDeclaration { Symbol: { ReturnType.IsError: false } function } =>
            Make(WinterSymbolKind.Function, name, $"def {function}", overload.Span),
        _ => Make(WinterSymbolKind.Function, name, $"def {overload.Signature}", overload.Span),
    };

    /// <summary>A field of a struct, or a component of a vector.</summary>
    public WinterSymbol? Field(TypeSymbol? type, string name)
    {
        if (type?.NamedFields()?.FirstOrDefault(field => field.Name == name) is not { } found)
        {
            return null;
        }

        var written = (SyntaxOf(type) as StructDefinition)?.Fields.FirstOrDefault(field => field.Name.Text == name);
        return Make(WinterSymbolKind.Field, name, $"{found.Type} {name}", written?.Name.Span ?? default);
    }

    /// <summary>A member of an enum, or a case of a data type.</summary>
    public WinterSymbol? Member(TypeSymbol? type, string name)
    {
        if (type is DataType data && data.CaseIndex(name) is >= 0 and var index)
        {
            var span =
                (SyntaxOf(type) as DataDefinition)?.Cases.FirstOrDefault(each => each.Name.Text == name)?.Name.Span;
            return Make(WinterSymbolKind.Case, name, $"{Describe(data.Cases[index])} {type}", span ?? default);
        }

        if (type is not EnumType members || members.Members.FirstOrDefault(each => each.Name == name) is not { } member)
        {
            return null;
        }

        var written = (SyntaxOf(type) as EnumDefinition)?.Members.FirstOrDefault(each => each.Name.Text == name);
        var definition = written?.Name.Span ?? default;
        return new(WinterSymbolKind.Case, name, $"{type}::{name}", definition)
        {
            Declaration = () => DeclarationAt(definition),
            Evaluate = () => ValueOf(new(name, new BoundLiteral(members.Base, member.Bits)) { IsComputed = true }),
        };
    }

    private static DefinitionSyntax? SyntaxOf(TypeSymbol type) =>
        ((type as NamedType)?.Origin as TypeDeclaration)?.Syntax;

    private static string List(IEnumerable<Field> fields) =>
        string.Join(", ", fields.Select(field => $"{field.Type} {field.Name}"));

    private static string Describe(DataCase each) =>
        each.Fields.Count == 0 ? each.Name : $"{each.Name}({List(each.Fields)})";

    /// <summary>The innermost definition, field, case or binding that has a name, and the comment above it.</summary>
    private (TextSpan, string?)? DeclarationAt(TextSpan name)
    {
        if (name.Source is not { } source)
        {
            return null;
        }

        var file = program.Compilation.Files.FirstOrDefault(each => each.Source == source)
            ?? Reparsed.GetValue(source, _ => SyntaxParser.ParseFile(source, new DiagnosticBag()));
        var path = SyntaxPath.To(name.Start, file.Definitions);
        var owner = path is [.., BindingSyntax binding, VariableSyntax] ? binding : path.LastOrDefault();
        return owner is null ? null : (owner.Span, file.Comments.Above(owner.Span));
    }

    private string? ValueOf(ConstantSymbol? constant)
    {
        if (constant is not { IsComputed: true, Type.IsError: false } || !Members.IsPortable(constant.Type))
        {
            return null;
        }

        var read = new ConstantSymbol(constant.Name, new BoundConstant(constant, default));
        if (!Interpreter.TryEvaluate(Lowerer.Lower(read, VectorLayout.Split), [], MaxWorkForValue, out var leaves)
            || leaves.Any(
                leaf => leaf.Reference is not (null or Array { Length: <= MaxElementsShown } and not object[])))
        {
            return null;
        }

        var source = new ValueSource(program.Limits, default) with { Codec = ValueCodec.Interpreted };
        return LiteralPrinter.Print(
            new WinterValue(constant.Type, leaves, source), program.Options.FloatLiteralsAreDouble);
    }
}
