using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds what stands inside a struct, a data type or an enum.</summary>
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

    public static List<EnumMember> Members(EnumDefinition syntax, Scope scope)
    {
        List<EnumMember> members = [];
        var taken = new Dictionary<Int128, Identifier>();
        Int128 value = -1;
        scope = scope.Enter();
        foreach (var member in syntax.Members)
        {
            var written = member.Value is null
                ? null
                : ExpressionBinder.BindKnownInteger(member.Value, scope, "an enum's value");
            value = written ?? value + 1;
            if (!PrimitiveType.Int32.Holds(value))
            {
                scope.Report.DoesNotFit(member.Span, value, PrimitiveType.Int32);
            }
            else if (!taken.TryAdd(value, member.Name))
            {
                scope.Report.AlreadyDefined(member.Span, $"a member with the value {value}", taken[value].Span);
            }

            members.Add(new EnumMember(member.Name.Text, (int)value));

            // The members after it see it as an int, so that one can be made of others.
            var number = BoundLiteral.OfInteger(PrimitiveType.Int32, value);
            scope = scope.Declare(
                new LocalSymbol(member.Name.Text, number.Type, member.Name.Span) { Definition = number });
        }

        return members;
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
