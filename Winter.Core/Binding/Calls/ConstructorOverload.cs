using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>The function that makes a struct, or one case of a data type.</summary>
internal sealed class ConstructorOverload(TypeDeclaration type, string name, int dataCase, TextSpan span) : Overload
{
    private TypeSymbol[]? patterns;

    public TypeDeclaration Type { get; } = type;

    public string Name { get; } = name;

    public int Case { get; } = dataCase;

    /// <summary>Whether this is a case with no fields, which is a value without being called.</summary>
    public bool IsBareCase => Type.Syntax is DataDefinition data && data.Cases[Case].Fields.IsEmpty;

    public override TextSpan Span => span;

    public override string Signature
    {
        get
        {
            var fields = Type.Progress == Progress.Done ? Type.Type!.FieldsOf(Case) : [];
            return $"{Name}({string.Join(", ", fields.Select(member => $"{member.Type} {member.Name}"))}) {Type.Type}";
        }
    }

    /// <summary>Another name for a struct or a vector makes one too, if no function of that name fits.</summary>
    public static Operand? ThroughAlias(CallSite call)
    {
        var alias = call.Scope.Place.Type(call.Name);
        var type = alias?.Syntax is AliasDefinition ? call.Scope.Session.Types.Declared(alias) : null;
        TypeSymbol[]? members = type switch
        {
            StructType { IsOpen: false } structure => [.. structure.Contents()],
            VectorType { IsOpen: false } vector => [.. Enumerable.Repeat(vector.Element, vector.Length)],
            _ => null,
        };
        return members?.Length == call.Arguments.Length
            ? call.Taking(members, values => new BoundConstruct(type!, values, call.Span)).Apply()
            : null;
    }

    /// <summary>Null only while the type is being declared, when a length in it makes a value of it.</summary>
    public override IReadOnlyList<TypeSymbol>? Patterns(Session session)
    {
        var declared = session.Types.Declared(Type);
        return Type.Progress == Progress.Done
            ? patterns ??= [.. declared.FieldsOf(Case).Select(field => field.Type)]
            : null;
    }

    public override Match? Match(CallSite call)
    {
        if (Patterns(call.Scope.Session) is not { } parameters || parameters.Count != call.Arguments.Length)
        {
            return null;
        }

        if (!Type.Type!.IsOpen)
        {
            return call.Taking(
                parameters, members => new BoundConstruct(Type.Type, members, call.Span) { Case = Case });
        }

        var inference = new TypeInference(Type.TypeParameters.Count, parameters, call);
        return inference.FromTypedArguments()
            ? new Match(inference.ParameterTypes(), () => Construct(call, inference))
            : null;
    }

    private Operand Construct(CallSite call, TypeInference inference)
    {
        var scope = call.Scope;
        var type = inference.IsComplete
            ? scope.Session.Types.Substitute(Type.Type!, inference.Arguments, scope, call.Span)
            : null;
        bool isFlexible = Array.Exists(call.Arguments, argument => argument.IsFlexible);
        return type is { IsError: true }
            ? scope.Error(call.Span)
            : new GenericConstruction(this, call, type) { IsFlexible = isFlexible, Known = inference.Arguments };
    }

    /// <summary>A value of a generic type. Like a tuple, it can take its type arguments from its place.</summary>
    private sealed class GenericConstruction(ConstructorOverload constructor, CallSite call, TypeSymbol? type)
        : CompositeOperand(call.Scope, type, call.Span, call.Arguments)
    {
        public required TypeSymbol?[] Known { get; init; }

        public override TypeSymbol? Sketch =>
            Type ?? Scope.Session.Types.Substitute(constructor.Type.Type!, Known, Scope, Span);

        public override string Description => Type?.ToString() ?? $"{constructor.Type.Name}<?>";

        protected override TypeSymbol? ChildType(TypeSymbol target, int index) =>
            target is NamedType named && named.Origin == constructor.Type
                ? target.FieldsOf(constructor.Case).ElementAtOrDefault(index)?.Type ?? target
                : null;

        protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children) =>
            new BoundConstruct(target, children, Span) { Case = constructor.Case };

        protected override Operand With(Operand[] children)
        {
            var candidates = new CandidateList();
            candidates.AddTier([constructor]);
            var settled = call with { Arguments = children };
            return AnyError(children)
                ? Scope.Error(Span)
                : OverloadResolver.TryResolve(settled, candidates) ?? CallFailure.Report(settled, candidates);
        }

        protected override Operand Settle()
        {
            var inference = new TypeInference(constructor.Type.TypeParameters.Count, constructor.patterns!, call);
            inference.FromTypedArguments();
            var children = inference.FromWaitingArguments();
            if (inference.IsComplete || AnyError(children))
            {
                return With(children).Settled();
            }

            int open = Array.FindIndex(inference.Arguments, argument => argument is null);
            Scope.Report.CannotInferGeneric(Span, constructor.Type.TypeParameters[open].Text, constructor.Name);
            return Scope.Error(Span);
        }
    }
}

/// <summary>The function that reads one field of a struct.</summary>
internal sealed class FieldOverload(TypeDeclaration type, int index, TextSpan span) : Overload
{
    public override TextSpan Span => span;

    public override string Signature => (type.Type as StructType)?.Fields.ElementAtOrDefault(index) is { } member
        ? $"{member.Name}({type.Type}) {member.Type}"
        : $"a field of {type.Name}";

    public override IReadOnlyList<TypeSymbol> Patterns(Session session) => [session.Types.Declared(type)];

    public override Match? Match(CallSite call) =>
        call.Arguments is [var target] && (target.Type ?? type.Type) is StructType { IsOpen: false } structure
        && structure.Origin == (type.Type as StructType)?.Origin && index < structure.Fields.Count
        && (target.Type is not null || target is UnknownOperand)
            ? call.Taking(
                [structure], arguments => new BoundMember(structure.Fields[index].Type, arguments[0], index, call.Span))
            : null;
}
