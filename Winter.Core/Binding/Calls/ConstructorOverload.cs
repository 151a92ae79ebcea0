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

    public override Constraints? Constraints => Type.Constraints;

    public override string Signature
    {
        get
        {
            var fields = Type.Progress == Progress.Done ? Type.Type!.FieldsOf(Case) : [];
            return $"{Name}({string.Join(", ", fields.Select(member => $"{member.Type} {member.Name}"))}) {Type.Type}";
        }
    }

    /// <summary>
    /// Another name for a struct or a vector makes one too, if no function of that name fits. That for a data type may
    /// stand before a case.
    /// </summary>
    public static Operand? ThroughAlias(CallSite call)
    {
        int split = call.Name.LastIndexOf("::", StringComparison.Ordinal);
        var type = Aliased(call.Name) ?? (split < 0 ? null : Aliased(call.Name[..split]) as DataType);
        int index = (type as DataType)?.CaseIndex(call.Name[(split + 1)..].TrimStart(':')) ?? 0;
        TypeSymbol[]? members = type switch
        {
            StructType or DataType when index >= 0 => [.. type.FieldsOf(index).Select(field => field.Type)],
            VectorType vector => [.. Enumerable.Repeat(vector.Element, vector.Length)],
            _ => null,
        };
        return members?.Length == call.Arguments.Length
            ? call.Taking(members, values => new BoundConstruct(type!, values, call.Span) { Case = index }).Apply()
            : null;

        TypeSymbol? Aliased(string name) => call.Scope.Place.Type(name) is { Syntax: AliasDefinition } alias
            && call.Scope.Session.Types.Declared(alias) is { IsOpen: false } closed ? closed : null;
    }

    /// <summary>When several data types have a case of one name, the type that is needed picks among them.</summary>
    /// <param name="call">The use of the name.</param>
    /// <param name="cases">The constructors that have it.</param>
    /// <param name="best">The one value that the arguments favour, if they favour one.</param>
    public static Operand AmongCases(CallSite call, List<ConstructorOverload> cases, Operand? best)
    {
        var natural = best ?? new UntypedOperand(call.Scope, call.Span, call.Name, ReportAmbiguity);
        return natural.IsError
            ? natural
            : new RebindableOperand(call.Scope, natural, ForType) { IsFlexible = natural.IsFlexible };

        BoundExpression? ForType(TypeSymbol type) =>
            cases.Find(other => other.Type == (type as NamedType)?.Origin) is { } chosen
            && type.FieldsOf(chosen.Case).Count == call.Arguments.Length
                ? new GenericConstruction(chosen, call, type).Natural()
                : null;

        void ReportAmbiguity() => call.Scope.Report.AmbiguousCase(
            call.NameSpan, call.Name, cases.Select(other => $"{other.Type.Name}::{other.Name}"));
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

        var inference = new TypeInference(Type.TypeParameters.Count, parameters, call) { Constraints = Constraints };
        return inference.FromTypedArguments()
            ? new Match(inference.ParameterTypes(), () => Construct(call, inference))
            : null;
    }

    private Operand Construct(CallSite call, TypeInference inference)
    {
        var scope = call.Scope;
        var type = inference.IsFinal
            ? scope.Session.Types.Substitute(Type.Type!, inference.Arguments, scope, call.Span)
            : null;
        return type is { IsError: true } ? scope.Error(call.Span) : new GenericConstruction(this, call, type);
    }

    /// <summary>A value of a generic type. Like a tuple, it can take its type arguments from its place.</summary>
    private sealed class GenericConstruction : CompositeOperand
    {
        private readonly ConstructorOverload constructor;
        private readonly CallSite call;

        public GenericConstruction(ConstructorOverload constructor, CallSite call, TypeSymbol? type)
            : base(call.Scope, type, call.Span, call.Arguments)
        {
            (this.constructor, this.call) = (constructor, call);
            IsFlexible = Array.Exists(call.Arguments, argument => argument.IsFlexible);
        }

        public override string Description => Type?.ToString() ?? $"{constructor.Type.Name}<_>";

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
            if (inference is { IsComplete: true, HasHoles: false } || AnyError(children))
            {
                return With(children).Settled();
            }

            int open = inference.FirstUndecided;
            if (inference.LeaveHoles(children) && inference.Closed(constructor.Type.Type!) is { IsError: false } type)
            {
                return new GenericConstruction(constructor, call with { Arguments = children }, type);
            }

            Scope.Report.CannotInferGeneric(Span, constructor.Type.TypeParameters[open].Text, constructor.Name);
            return Scope.Error(Span);
        }
    }
}

/// <summary>The function that reads one field of a struct.</summary>
internal sealed class FieldOverload(TypeDeclaration type, int index, TextSpan span) : Overload
{
    public TypeDeclaration Owner => type;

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
