using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Makes the types that declarations stand for, and the instances of generic ones.</summary>
internal sealed class TypeBinder(Session session)
{
    /// <summary>Room for a very long tuple, while a generic that doubles its argument is stopped at once.</summary>
    public const int MaxWeight = 1 << 17;

    private readonly Dictionary<TypeSymbol, NamedType> instances = [];
    private readonly Dictionary<TypeSymbol, int> partCounts = [];
    private readonly HashSet<SyntaxNode> computing = new(ReferenceEqualityComparer.Instance);
    private Batch batch = new();

    /// <summary>The type of a declaration. A struct or data type that is underway has no members yet.</summary>
    public TypeSymbol Declared(TypeDeclaration declaration)
    {
        if (declaration.Progress == Progress.NotStarted)
        {
            if (DeepRecursion.IsStackLow)
            {
                return DeepRecursion.OnFreshStack(declaration, Declared);
            }

            InBatch(() => Declare(declaration));
        }
        else if (declaration.Progress == Progress.Underway)
        {
            batch.MayHaveCycle = true;
            if (declaration.Type is null)
            {
                session.Diagnostics.CircularType(declaration.Span, declaration.Name);
                return PrimitiveType.Error;
            }
        }

        return declaration.Type!;
    }

    /// <summary>The type that a declaration's name means with some arguments.</summary>
    public TypeSymbol Apply(
        TypeDeclaration declaration, IReadOnlyList<TypeSymbol> arguments, Scope scope, TextSpan span) =>
        Declared(declaration) is var type && declaration.Constraints?.Require(arguments, scope, span) != false
            ? Substitute(type, arguments, scope, span)
            : PrimitiveType.Error;

    /// <summary>Puts arguments in place of the generic parameters of a type. One that is null stays as it is.</summary>
    public TypeSymbol Substitute(TypeSymbol type, IReadOnlyList<TypeSymbol?> arguments, Scope scope, TextSpan span)
    {
        if (!type.IsOpen || type is TypeParameter)
        {
            return type is TypeParameter parameter ? arguments[parameter.Index] ?? type : type;
        }

        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(type, inner => Substitute(inner, arguments, scope, span));
        }

        TypeSymbol[] parts = [.. type.Components.Select(part => Substitute(part, arguments, scope, span))];
        switch (type, parts)
        {
            case (_, _) when parts.Any(part => part.IsError):
                return PrimitiveType.Error;
            case (ComputedType computed, _):
                return computed.With(parts, scope);
            case (NamedType named, _):
                return Instantiate((TypeDeclaration)named.Origin, parts, scope, span);
            case (_, _) when !parts.SkipLast(type is OpenSequenceType ? 1 : 0).All(part => IsType(part, scope, span)):
                return PrimitiveType.Error;
            case (OpenSequenceType open, [var element, SizeType size]):
                return TypeResolver.Sequence(open.Kind, element, size.Value, scope, span);
            case (OpenSequenceType open, [var element, (TypeParameter or OpenSize) and var size]):
                return new OpenSequenceType(open.Kind, element, size);
            case (OpenSequenceType, _):
                scope.Report.TypeMismatch(span, "a length", $"the type {parts[1]}", null);
                return PrimitiveType.Error;
            case (VectorType vector, _):
                return TypeResolver.Sequence(CollectionKind.Vector, parts[0], vector.Length, scope, span);
            default:
                return Limited(Rebuild(type, parts), span);
        }
    }

    /// <summary>A tuple, function, range or sequence type like the given one, with other components.</summary>
    public static TypeSymbol Rebuild(TypeSymbol type, TypeSymbol[] parts) => type switch
    {
        SequenceType sequence => sequence.Of(parts[0]),
        RangeType => new RangeType(parts[0]),
        FunctionType => new FunctionType(parts[..^1], parts[^1]),
        _ => new TupleType(parts),
    };

    /// <summary>Any type with other components, or the type itself if there can be no such one.</summary>
    public TypeSymbol Rebuild(TypeSymbol type, TypeSymbol[] parts, Scope scope)
    {
        var rebuilt = type is NamedType { Origin: TypeDeclaration declaration }
            ? scope.Try(() => Instantiate(declaration, parts, scope, declaration.Span)).Result
            : Rebuild(type, parts);
        return rebuilt.IsError || (rebuilt is VectorType && !parts[0].IsNumber()) ? type : rebuilt;
    }

    /// <summary>A type with floats in place of the doubles that it is spelled with, other than in a function.</summary>
    public TypeSymbol Narrowed(TypeSymbol type, Scope scope) =>
        type == PrimitiveType.Double ? PrimitiveType.Float
        : type is FunctionType || !type.IsSpelledWith(PrimitiveType.Double) ? type
        : Rebuild(type, [.. type.Components.Select(part => Narrowed(part, scope))], scope);

    /// <summary>Merges the components of two types of one shape. Of any other two, it gives the first.</summary>
    public TypeSymbol Combine(
        TypeSymbol type, TypeSymbol other, Scope scope, Func<TypeSymbol, TypeSymbol, TypeSymbol> merge) =>
        type != other && type.IsShapedLike(other)
            ? Rebuild(type, [.. type.Components.Zip(other.Components, merge)], scope)
            : type;

    public TypeSymbol Limited(TypeSymbol type, TextSpan span) =>
        IsWithinLimits(type, span) ? type : PrimitiveType.Error;

    public bool IsWithinLimits(TypeSymbol type, TextSpan span)
    {
        bool isWithin = type.Depth <= session.Options.Syntax.MaxNestingDepth && type.Weight <= MaxWeight;
        if (!isWithin)
        {
            ReportTooLarge(span);
        }

        return isWithin;
    }

    /// <summary>
    /// Does work that needs finished types, such as computing a length, in the midst of declaring one.
    /// </summary>
    public T Apart<T>(Func<T> work)
    {
        var outer = batch;
        batch = outer.IsOpen ? new Batch { Outer = outer } : outer;
        var result = work();
        outer.MayHaveCycle |= batch.MayHaveCycle;
        batch = outer;
        return result;
    }

    /// <summary>Computes a type, unless that is what led here, as in <c>def f(x) typeof(f(x))</c>.</summary>
    public TypeSymbol Computing(ComputedType type, Func<TypeSymbol> compute)
    {
        if (!computing.Add(type.Syntax))
        {
            session.Diagnostics.CircularType(type.Syntax.Span, type.ToString());
            return PrimitiveType.Error;
        }

        var computed = compute();
        computing.Remove(type.Syntax);
        return computed;
    }

    /// <summary>Reports a length that has been given for a parameter that is used as a type.</summary>
    private static bool IsType(TypeSymbol argument, Scope scope, TextSpan use)
    {
        if (argument is SizeType)
        {
            scope.Report.SizeIsNotType(use, argument);
        }

        return argument is not SizeType;
    }

    private static NamedType Shell(TypeDeclaration declaration, IReadOnlyList<TypeSymbol> arguments) =>
        declaration.Syntax is DataDefinition
            ? new DataType(declaration.Name, declaration, arguments)
            : new StructType(declaration.Name, declaration, arguments);

    private void Declare(TypeDeclaration declaration)
    {
        declaration.Progress = Progress.Underway;
        var scope = session.ScopeAt(declaration.Place, TypeArguments.Open(declaration.TypeParameters));
        MemberBinder.RequireDistinct(declaration.TypeParameters, "the generic parameter", scope);
        declaration.Constraints = Constraints.Resolve(
            declaration.Syntax!, declaration.TypeParameters, declaration.TypeParameters.Count, scope);
        switch (declaration.Syntax)
        {
            case ClassDefinition syntax:
                var declared = new TypeClass(declaration);
                declaration.Type = declared;
                declared.BindMembers(syntax, scope);
                break;
            case AliasDefinition alias:
                declaration.Type = TypeResolver.Resolve(alias.Type, scope);
                break;
            case EnumDefinition syntax:
                declaration.Type = Apart(() => EnumBinder.Bind(declaration, syntax, scope));
                break;
            default:
                var type = Shell(declaration, scope.Context.TypeArguments.Types);
                declaration.Type = type;
                batch.Types.Add(type);
                MemberBinder.BindMembers(type, declaration.Syntax!, scope);
                break;
        }

        declaration.Progress = Progress.Done;
    }

    private TypeSymbol Instantiate(TypeDeclaration declaration, TypeSymbol[] arguments, Scope scope, TextSpan span)
    {
        var type = Shell(declaration, arguments);
        if (type.IsOpen)
        {
            return type;
        }

        if (instances.TryGetValue(type, out var known))
        {
            batch.MayHaveCycle |= batch.IsOpen;
            return known;
        }

        if (declaration.Constraints?.Require(arguments, scope, span) == false
            || !IsWithinLimits(type, span) || !session.MayInstantiate(declaration.Name, span))
        {
            return PrimitiveType.Error;
        }

        instances.Add(type, type);
        InBatch(() => batch.Unfilled.Enqueue((type, scope, span)));
        return instances.ContainsKey(type) ? type : PrimitiveType.Error;
    }

    /// <summary>
    /// Types that mention each other are made as one batch. Instances get their members only at its end, when every
    /// declaration that they copy from is whole.
    /// </summary>
    private void InBatch(Action make)
    {
        if (batch.IsOpen)
        {
            make();
            return;
        }

        var current = batch;
        current.IsOpen = true;
        make();
        bool isSound = true;
        while (current.Unfilled.TryDequeue(out var next))
        {
            if (((TypeDeclaration)next.Type.Origin).Progress == Progress.Underway)
            {
                current.Outer!.Unfilled.Enqueue(next);
                continue;
            }

            isSound &= Fill(next.Type, next.Scope, next.Use);
            current.Types.Add(next.Type);
        }

        if (current.MayHaveCycle)
        {
            current.Types.ForEach(CheckRecursion);
        }

        current.Types.ForEach(type => Parts(type));

        // Overload resolution asks for types on trial. One that cannot exist is forgotten, so each asker is told.
        if (!isSound)
        {
            current.Types.ForEach(type => instances.Remove(type));
        }

        current.Types.Clear();
        current.IsOpen = current.MayHaveCycle = false;
    }

    private bool Fill(NamedType type, Scope scope, TextSpan use)
    {
        var declaration = (TypeDeclaration)type.Origin;
        if (type is DataType data)
        {
            data.Cases =
                [.. ((DataType)declaration.Type!).Cases.Select(open => open with { Fields = Close(open.Fields) })];
        }
        else
        {
            ((StructType)type).Fields = Close(((StructType)declaration.Type!).Fields);
        }

        return !type.Contents().Any(member => member.IsError)
            || declaration.Type!.Contents().Any(member => member.IsError);

        Field[] Close(IReadOnlyList<Field> fields) =>
            [.. fields.Select(field => field with { Type = CloseType(field.Type) })];

        TypeSymbol CloseType(TypeSymbol open) =>
            Substitute(open, type.Components, scope, use) is var closed && IsType(closed, scope, use)
                ? closed
                : PrimitiveType.Error;
    }

    private void CheckRecursion(NamedType type)
    {
        if (type is DataType data)
        {
            data.IsRecursive = data.Contains(inner => inner == data);
        }
        else if (type is StructType structure
            && structure.Contains(inner => inner == type, inner => inner is not DataType))
        {
            session.Diagnostics.StructContainsItself(((TypeDeclaration)type.Origin).Span, type.Name);
            structure.Fields = [.. structure.Fields.Select(field => field with { Type = PrimitiveType.Error })];
        }
    }

    /// <summary>
    /// About how many scalars a value is flattened to. Forty structs that each hold two of the last would make a
    /// trillion, so one that passes the limit is reported, and counts as small from then on.
    /// </summary>
    private int Parts(TypeSymbol type)
    {
        if (type is PrimitiveType or FunctionType or DataType { IsRecursive: true } || !partCounts.TryAdd(type, 1))
        {
            return partCounts.GetValueOrDefault(type, 1);
        }

        long total = DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(type, Sum) : Sum(type);
        if (total > MaxWeight && type is NamedType { Origin: TypeDeclaration declaration })
        {
            ReportTooLarge(declaration.Span);
            total = 1;
        }

        return partCounts[type] = (int)Math.Min(total, MaxWeight + 1);

        long Sum(TypeSymbol whole) => whole.Contents().Sum(inner => (long)Parts(inner));
    }

    private void ReportTooLarge(TextSpan span)
    {
        if (session.StopInstantiating())
        {
            session.Diagnostics.TypeTooLarge(span, session.Options.Syntax.MaxNestingDepth, MaxWeight);
        }
    }

    private sealed class Batch
    {
        public List<NamedType> Types { get; } = [];

        public Queue<(NamedType Type, Scope Scope, TextSpan Use)> Unfilled { get; } = [];

        /// <summary>The batch that was set aside for this one.</summary>
        public Batch? Outer { get; init; }

        public bool IsOpen { get; set; }

        /// <summary>Whether an unfinished type was mentioned. If not, the search for cycles can be left out.</summary>
        public bool MayHaveCycle { get; set; }
    }
}
