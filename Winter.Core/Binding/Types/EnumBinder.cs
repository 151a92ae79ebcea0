using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Binds an enum's base, and computes the values of its members.</summary>
internal static class EnumBinder
{
    private const string Role = "an enum's value";

    public static EnumType Bind(TypeDeclaration declaration, EnumDefinition syntax, Scope scope)
    {
        var number = syntax.Base is null ? PrimitiveType.Int32 : BaseOf(syntax.Base, scope);
        List<EnumMember> members = [];
        BoundLiteral? value = null;
        scope = scope.Enter();
        foreach (var member in syntax.Members)
        {
            value = member.Value is null || number is null ? Next(value, number ?? PrimitiveType.Int32, member, scope)
                : (syntax.Base is null ? AnyInteger(member, scope) : Written(member.Value, number, scope))
                    ?? BoundLiteral.OfInteger(number, 0);
            members.Add(new EnumMember(member.Name.Text, value.Bits));

            // The members after it see it as a number, so that one can be made of others.
            scope = scope.Declare(
                new LocalSymbol(member.Name.Text, value.Type, member.Name.Span) { Definition = value });
        }

        return new EnumType(declaration.Name, declaration, number ?? PrimitiveType.Int32, members);
    }

    /// <summary>Gives null after an error.</summary>
    private static PrimitiveType? BaseOf(TypeSyntax syntax, Scope scope)
    {
        var type = TypeResolver.Resolve(syntax, scope);
        if (!type.IsNumber() && !type.IsError)
        {
            scope.Report.TypeMismatch(syntax.Span, "a number type as the enum's base", type, null);
        }

        return type.IsNumber() ? (PrimitiveType)type : null;
    }

    /// <summary>Where no base is written, an integer of any type will do if its value fits.</summary>
    private static BoundLiteral? AnyInteger(EnumMemberSyntax member, Scope scope) =>
        ExpressionBinder.BindKnownInteger(member.Value!, scope, Role) is { } value
            ? Fitted(value, PrimitiveType.Int32, member, scope)
            : null;

    private static BoundLiteral? Written(ExpressionSyntax syntax, PrimitiveType number, Scope scope)
    {
        var value = ExpressionBinder.KnownValue(ExpressionBinder.Bind(syntax, scope).To(number), scope, Role);
        if (value is null || !number.IsFloating)
        {
            return value;
        }

        if (double.IsNaN(value.Floating))
        {
            scope.Report.TypeMismatch(syntax.Span, "a number", "NaN", "no pattern could fit a NaN");
        }

        // The two zeros are equal, and so are one value.
        return value.Floating == 0 ? BoundLiteral.OfInteger(number, 0) : value;
    }

    private static BoundLiteral Next(BoundLiteral? last, PrimitiveType number, EnumMemberSyntax member, Scope scope)
    {
        if (last is null || number.IsInteger)
        {
            return Fitted(last is null ? 0 : last.Integer + 1, number, member, scope);
        }

        var next = BoundLiteral.OfFloating(number, last.Floating + 1);
        if (next.Bits == last.Bits)
        {
            scope.Report.DoesNotFit(member.Span, "one more than the member before", number);
        }

        return next;
    }

    private static BoundLiteral Fitted(Int128 value, PrimitiveType number, EnumMemberSyntax member, Scope scope)
    {
        if (!number.Holds(value))
        {
            scope.Report.DoesNotFit(member.Span, value, number, "an enum may have a base, as in `enum E : int64`");
        }

        return BoundLiteral.OfInteger(number, value);
    }
}
