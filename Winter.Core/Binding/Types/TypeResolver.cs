using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Finds the type that is written. A program's own type hides a built-in one.</summary>
internal static class TypeResolver
{
    public static readonly string[] BuiltInNames =
    [
        "bool", "int", "uint", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64",
        "float", "double", "real", "char", "string", "opaque", "voidptr",
        "array", "varray", "vector", "tuple", "function", "range",
    ];

    public static TypeSymbol Resolve(TypeSyntax syntax, Scope scope)
    {
        var type = ResolveArgument(syntax, scope);
        if (type is SizeType or OpenSize)
        {
            scope.Report.SizeIsNotType(syntax.Span, syntax);
            return PrimitiveType.Error;
        }

        return type;
    }

    /// <summary>Whether this names a built-in type that needs no arguments.</summary>
    public static bool IsPrimitive(string name, Scope scope) => Primitive(name, scope) is not null;

    /// <summary>What was parsed as a type, if it is a name that no type has, and a local or a constant does.</summary>
    public static NameExpression? AsValue(TypeSyntax syntax, Scope scope) =>
        syntax is NamedTypeSyntax { Arguments: [], Name: var path } && path.Text() is var name
        && scope.Context.TypeArguments.Find(name) is null && !IsPrimitive(name, scope)
        && scope.Place.Type(name) is null or { Syntax: ClassDefinition }
        && (scope.Place.Constant(name) is not null || scope.Find(name, out _) is not null)
            ? new NameExpression(path)
            : null;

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
            && element is not (TypeParameter or OpenQuery))
        {
            scope.Report.VectorOfNonNumbers(span, element);
        }
        else
        {
            return scope.Session.Types.Limited(TypeFacts.Sequence(kind, element, (int)length), span);
        }

        return PrimitiveType.Error;
    }

    /// <summary>A length as a type argument: a number, or what stands for one in a generic's signature.</summary>
    public static TypeSymbol ResolveSize(ExpressionSyntax syntax, Scope scope)
    {
        if (OpenLength(syntax, scope) is { } open)
        {
            return open;
        }

        var size = KnownLength(syntax, scope);
        if (size is { } value && !PrimitiveType.Int32.Holds(value))
        {
            scope.Report.DoesNotFit(syntax.Span, value, PrimitiveType.Int32);
            return PrimitiveType.Error;
        }

        return size is null ? PrimitiveType.Error : new SizeType((int)size);
    }

    private static TypeSymbol ResolveArgument(TypeSyntax syntax, Scope scope)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack((syntax, scope), static s => ResolveArgument(s.syntax, s.scope));
        }

        var type = syntax switch
        {
            SizedTypeSyntax sized => ResolveSized(sized, scope),
            SizeSyntax size => ResolveSize(size.Value, scope),
            TypeOfSyntax query => TypeQueries.Resolve(query, scope),
            BaseOfSyntax query => TypeQueries.Resolve(query, scope),
            _ => ResolveNamed((NamedTypeSyntax)syntax, scope),
        };
        return type.IsError ? PrimitiveType.Error : type;
    }

    private static TypeSymbol ResolveSized(SizedTypeSyntax syntax, Scope scope)
    {
        var element = Resolve(syntax.Element, scope);
        if (OpenLength(syntax.Size, scope) is { } length)
        {
            return new OpenSequenceType(syntax.Kind, element, length);
        }

        var size = KnownLength(syntax.Size, scope);
        return size is null ? PrimitiveType.Error : Sequence(syntax.Kind, element, size.Value, scope, syntax.Span);
    }

    private static Int128? KnownLength(ExpressionSyntax syntax, Scope scope) =>
        scope.Session.Types.Apart(() => ExpressionBinder.BindKnownInteger(syntax, scope, "a length"));

    /// <summary>Null unless a length mentions a generic parameter that has no argument yet.</summary>
    private static TypeSymbol? OpenLength(ExpressionSyntax syntax, Scope scope)
    {
        var generics = scope.Context.TypeArguments;
        if (generics.Types.Count == 0)
        {
            return null;
        }

        if (syntax is NameExpression only)
        {
            return generics.Find(only.Name.Text()) as TypeParameter;
        }

        string[] names = [.. SyntaxFacts.MentionedNames(syntax).Where(name => generics.Find(name) is not null)];
        var size = new OpenSize(
            syntax,
            scope.Place,
            [.. names.Select(name => new Identifier(syntax.Span, name))],
            [.. names.Select(name => generics.Find(name)!)]);
        return size.IsOpen ? size : null;
    }

    /// <summary>An argument of a declared type. A name that is no type's may be that of a length.</summary>
    private static TypeSymbol ResolveTypeOrSize(TypeSyntax syntax, Scope scope) =>
        AsValue(syntax, scope) is { } size ? ResolveSize(size, scope) : ResolveArgument(syntax, scope);

    private static TypeSymbol ResolveNamed(NamedTypeSyntax syntax, Scope scope)
    {
        string name = syntax.Name.Text();
        if (scope.Context.TypeArguments.Find(name) is { } argument)
        {
            return HasArguments(syntax, 0, scope) ? argument : PrimitiveType.Error;
        }

        if (scope.Place.Type(name) is { } declaration)
        {
            if (declaration.Syntax is ClassDefinition)
            {
                scope.Report.ClassIsNotType(syntax.Span, name);
                return PrimitiveType.Error;
            }

            return HasArguments(syntax, declaration.TypeParameters.Count, scope)
                ? scope.Session.Types.Apply(
                    declaration,
                    [.. syntax.Arguments.Select(type => ResolveTypeOrSize(type, scope))],
                    scope,
                    syntax.Span)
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
            var hint = scope.Place.Module.Functions(name).OfType<ConstructorOverload>().FirstOrDefault() is { } made
                ? new Hint(null, $"`{name}` is a case of the type `{made.Type.Name}`")
                : name is [>= 'A' and <= 'Z']
                    ? new Hint(null, $"a generic parameter is declared after the name, as in `def f<{name}>({name} x)`")
                    : scope.Session.HintFor(name, known.Concat(BuiltInNames));
            scope.Report.UnknownType(syntax.Name.Span, name, hint);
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
            case ("range", [var element]) when element.IsInteger() || element.IsError
                || element is TypeParameter or OpenQuery:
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
