using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// A set of types, as in <c>class Real = float | double</c>. It is declared among the types, but no value has it. Each
/// member is resolved as a generic's signature would be, with a parameter for each class or wildcard that it mentions.
/// </summary>
internal sealed class TypeClass(TypeDeclaration declaration) : TypeSymbol(declaration.Span.Start)
{
    private TypeSymbol[] members = [];

    /// <summary>For each parameter of the members, its class, or null for a wildcard such as <c>_</c>.</summary>
    private TypeClass?[] classes = [];

    public TextSpan Span => declaration.Span;

    /// <summary>The definition, as a program would write it.</summary>
    public string Definition => $"class {this} = {string.Join(" | ", members.AsEnumerable())}";

    public bool MayHoldFunctions => Alternatives().Any(one => one.Member is FunctionType || $"{one.Member}" == "_");

    public void BindMembers(ClassDefinition syntax, Scope scope)
    {
        var mentioned = syntax.Members
            .SelectMany(member => SyntaxFacts.MentionedTypes(member).Select(name => name.Text())
                .Concat(SyntaxFacts.MentionedNames(member).Where(name => name == "_")))
            .Distinct();
        string[] names =
        [
            .. mentioned.Where(name => scope.Place.Type(name) is { } type
                ? type.Syntax is ClassDefinition
                : name is "_" or "struct" or "data" or "enum"),
        ];
        classes = [.. names.Select(name => scope.Place.Type(name) is { } type ? Of(type, scope) : null)];
        var parameters = TypeArguments.Open([.. names.Select(name => new Identifier(Span, name))]);
        var open = scope.Session.ScopeAt(scope.Place, parameters);
        members = [.. syntax.Members.Select(member => TypeResolver.Resolve(member, open))];
    }

    public static TypeClass? Of(TypeDeclaration declaration, Scope scope) =>
        declaration.Syntax is ClassDefinition ? scope.Session.Types.Declared(declaration) as TypeClass : null;

    /// <summary>No value has the type of a hole, and an error has been reported, so every class has those.</summary>
    public bool Contains(TypeSymbol type) => Contains(type, []);

    /// <summary>Whether every member of this class is plainly one of the other's.</summary>
    public bool IsWithin(TypeClass other) => Alternatives().All(one => one.Member.IsOpen
        ? other.Alternatives().Any(its => $"{its.Member}" == "_" || $"{its.Member}" == $"{one.Member}")
        : other.Contains(one.Member));

    public override string ToString() => declaration.Name;

    protected override bool HasShapeOf(TypeSymbol other) => ReferenceEquals(this, other);

    /// <summary>The members, with those of each class among them in its place.</summary>
    private IEnumerable<(TypeClass Owner, TypeSymbol Member)> Alternatives()
    {
        HashSet<TypeClass> seen = [this];
        var rest = new Stack<TypeClass>([this]);
        while (rest.TryPop(out var owner))
        {
            foreach (var member in owner.members)
            {
                if (member is not TypeParameter parameter || owner.classes[parameter.Index] is not { } inner)
                {
                    yield return (owner, member);
                }
                else if (seen.Add(inner))
                {
                    rest.Push(inner);
                }
            }
        }
    }

    /// <summary>Members may overlap, so without the answers so far a deep type would take exponential time.</summary>
    private bool Contains(TypeSymbol type, Answers known)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(type, inner => Contains(inner, known));
        }

        return known.TryGetValue((this, type), out bool answer)
            ? answer
            : known[(this, type)] = Alternatives().Any(one => one.Owner.Fits(one.Member, type, known));
    }

    private bool Fits(TypeSymbol member, TypeSymbol type, Answers known) => member switch
    {
        _ when member.IsError || type.IsError || type.IsHole() => true,
        TypeParameter parameter => classes[parameter.Index]?.Contains(type, known) ?? parameter.ToString() switch
        {
            "struct" => type is StructType && !type.IsCallable(),
            "data" => type is DataType,
            "enum" => type is EnumType,
            _ => true,
        },
        OpenSequenceType open => type is FixedSequenceType sequence
            && (type is VectorType) == (open.Kind == CollectionKind.Vector)
            && Fits(open.Components[0], sequence.Element, known)
            && Fits(open.Components[1], new SizeType(sequence.Length), known),
        _ => member.IsShapedLike(type)
            && member.Components.Zip(type.Components).All(pair => Fits(pair.First, pair.Second, known)),
    };

    private sealed class Answers : Dictionary<(TypeClass, TypeSymbol), bool>;
}
