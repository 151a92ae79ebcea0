using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds what stands inside a struct or a data type.</summary>
internal static class MemberBinder
{
    public static void BindMembers(NamedType type, DefinitionSyntax syntax, Scope scope)
    {
        if (syntax is DataDefinition data)
        {
            RequireDistinct(data.Cases.Select(dataCase => dataCase.Name), "the case", scope);
            ((DataType)type).Cases = [.. data.Cases.Select(c => new DataCase(c.Name.Text, Fields(c.Fields, scope)))];
        }
        else
        {
            ((StructType)type).Fields = Fields(((StructDefinition)syntax).Fields, scope);
        }
    }

    public static void RequireDistinct(IEnumerable<Identifier> names, string kind, Scope scope)
    {
        Dictionary<string, TextSpan>? seen = null;
        foreach (var name in names)
        {
            if (!(seen ??= []).TryAdd(name.Text, name.Span))
            {
                scope.Report.AlreadyDefined(name.Span, $"{kind} `{name}`", seen[name.Text]);
            }
        }
    }

    private static Field[] Fields(IReadOnlyList<FieldSyntax> fields, Scope scope)
    {
        RequireDistinct(fields.Select(field => field.Name), "the field", scope);
        return [.. fields.Select(field => new Field(field.Name.Text, TypeResolver.Resolve(field.Type, scope)))];
    }
}
