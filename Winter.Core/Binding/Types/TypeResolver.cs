using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Finds the type that is written. A program's own type hides a built-in one.</summary>
internal static class TypeResolver
{
    private static readonly string[] BuiltInNames =
    [
        "bool", "int", "uint", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64",
        "float", "double", "real", "char", "string", "opaque", "voidptr",
        "array", "varray", "vector", "tuple", "function", "range",
    ];

    public static TypeSymbol Resolve(TypeSyntax syntax, Scope scope)
    {
        var type = ResolveArgument(syntax, scope);
        if (type is SizeType)
        {
            scope.Report.SizeIsNotType(syntax.Span, syntax);
            return PrimitiveType.Error;
        }

        return type;
    }

    /// <summary>Whether this names a built-in type that needs no arguments.</summary>
    public static bool IsPrimitive(string name, Scope scope) => Primitive(name, scope) is not null;

    /// <summary>An array, a varray or a vector, if there can be such a one.</summary>
    public static TypeSymbol Sequence(
        CollectionKind kind, TypeSymbol element, Int128 length, Scope scope, TextSpan span)
    {
        int limit = kind == CollectionKind.Vector ? VectorType.MaxLength : TypeFacts.MaxArrayLength;
        if (length < 1 || length > limit)
        {
            scope.Report.BadLength(span, kind == CollectionKind.Vector ? "a vector" : "an array", length, limit);
        }
        else if (kind == CollectionKind.Vector && !element.IsNumber() && !element.IsError
            && element is not TypeParameter)
        {
            scope.Report.VectorOfNonNumbers(span, element);
        }
        else
        {
            return scope.Session.Types.Limited(TypeFacts.Sequence(kind, element, (int)length), span);
        }

        return PrimitiveType.Error;
    }

    private static TypeSymbol ResolveArgument(TypeSyntax syntax, Scope scope)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack((syntax, scope), static s => ResolveArgument(s.syntax, s.scope));
        }

        var type = syntax is SizedTypeSyntax sized
            ? ResolveSized(sized, scope)
            : ResolveNamed((NamedTypeSyntax)syntax, scope);
        return type.IsError ? PrimitiveType.Error : type;
    }

    private static TypeSymbol ResolveSized(SizedTypeSyntax syntax, Scope scope)
    {
        var element = Resolve(syntax.Element, scope);
        if (syntax.Size is NameExpression { Name: { IsQualified: false } name }
            && scope.Context.TypeArguments.Find(name.Last.Text) is TypeParameter length)
        {
            return new OpenSequenceType(syntax.Kind, element, length);
        }

        var size = scope.Session.Types.Apart(() => ExpressionBinder.BindKnownInteger(syntax.Size, scope, "a length"));
        return size is null ? PrimitiveType.Error : Sequence(syntax.Kind, element, size.Value, scope, syntax.Span);
    }

    private static TypeSymbol ResolveNamed(NamedTypeSyntax syntax, Scope scope)
    {
        string name = syntax.Name.Text();
        if (scope.Context.TypeArguments.Find(name) is { } argument)
        {
            return HasArguments(syntax, 0, scope) ? argument : PrimitiveType.Error;
        }

        if (scope.Place.Type(name) is { } declaration)
        {
            return HasArguments(syntax, declaration.TypeParameters.Count, scope)
                ? scope.Session.Types.Apply(
                    declaration, [.. syntax.Arguments.Select(type => ResolveArgument(type, scope))], scope, syntax.Span)
                : PrimitiveType.Error;
        }

        if (Primitive(name, scope) is { } primitive)
        {
            return HasArguments(syntax, 0, scope) ? primitive : PrimitiveType.Error;
        }

        if (BuiltInNames.Contains(name))
        {
            return scope.Session.Types.Limited(ResolveCompound(name, syntax, scope), syntax.Span);
        }

        if (!scope.Place.IsBroken(name))
        {
            var known = scope.Context.TypeArguments.Names.Concat(scope.Place.Names(module => module.TypeNames));
            scope.Report.UnknownType(syntax.Name.Span, name, scope.Session.HintFor(name, known.Concat(BuiltInNames)));
        }

        return PrimitiveType.Error;
    }

    private static TypeSymbol ResolveCompound(string name, NamedTypeSyntax syntax, Scope scope)
    {
        TypeSymbol[] arguments = [.. syntax.Arguments.Select(argument => Resolve(argument, scope))];
        switch (name, arguments)
        {
            case ("tuple", [_, ..]):
                return new TupleType(arguments);
            case ("function", [.. var parameters, var result]):
                return new FunctionType(parameters, result);
            case ("varray", [var element]):
                return new VArrayType(element);
            case ("range", [var element]) when element.IsInteger() || element.IsError || element is TypeParameter:
                return new RangeType(element);
        }

        scope.Report.MalformedType(syntax.Span, name, name switch
        {
            "tuple" => "tuple<int, float>",
            "function" => "function<float, bool>",
            "varray" => "varray<float>",
            "range" => "range<int>",
            _ => $"{name}<float, 4>",
        });
        return PrimitiveType.Error;
    }

    private static bool HasArguments(NamedTypeSyntax syntax, int count, Scope scope)
    {
        if (syntax.Arguments.Length != count)
        {
            scope.Report.WrongTypeArgumentCount(syntax.Span, syntax.Name.Text(), count, syntax.Arguments.Length);
        }

        return syntax.Arguments.Length == count;
    }

    private static PrimitiveType? Primitive(string name, Scope scope) => name switch
    {
        "bool" => PrimitiveType.Bool,
        "int8" => PrimitiveType.Int8,
        "uint8" => PrimitiveType.UInt8,
        "int16" => PrimitiveType.Int16,
        "uint16" => PrimitiveType.UInt16,
        "int" or "int32" => PrimitiveType.Int32,
        "uint" or "uint32" => PrimitiveType.UInt32,
        "int64" => PrimitiveType.Int64,
        "uint64" => PrimitiveType.UInt64,
        "float" => PrimitiveType.Float,
        "double" => PrimitiveType.Double,
        "real" => scope.Real,
        "char" => PrimitiveType.Char,
        "string" => PrimitiveType.String,
        "opaque" or "voidptr" => PrimitiveType.Opaque,
        _ => null,
    };
}
