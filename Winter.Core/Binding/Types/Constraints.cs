using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>The classes that the generic parameters of one function or type are held to.</summary>
/// <param name="names">The parameters that have names.</param>
/// <param name="classes">The class of each parameter, named or not, or null where any type will do.</param>
internal sealed class Constraints(IReadOnlyList<Identifier> names, TypeClass?[] classes)
{
    /// <summary>Null if no parameter has a class.</summary>
    public static Constraints? Resolve(DefinitionSyntax syntax, IReadOnlyList<Identifier> names, int count, Scope scope)
    {
        if (syntax.Classes.All(name => name is null))
        {
            return null;
        }

        var classes = new TypeClass?[count];
        foreach (var (index, name) in syntax.Classes.Index())
        {
            classes[index] = name is { } written ? Find(written, scope) : null;
        }

        return new Constraints(names, classes);
    }

    /// <summary>
    /// Of two overloads that are otherwise level, less than zero if the first has the narrower classes, more than zero
    /// if the second has, and zero if neither has.
    /// </summary>
    public static int Compare(Overload first, Overload second, Session session) =>
        first.Constraints is null && second.Constraints is null
            ? 0
            : IsWithin(second, first, session).CompareTo(IsWithin(first, second, session));

    /// <summary>Whether two overloads with the same types of parameters also have the same classes.</summary>
    public static bool Agree(Overload first, Overload second, Session session) =>
        IsWithin(first, second, session) && IsWithin(second, first, session);

    /// <summary>Reports a call that some overloads would take but for their classes, if it is one.</summary>
    public static bool TryReport(CallSite call, CandidateList candidates)
    {
        var session = call.Scope.Session;
        foreach (var overload in candidates.Overloads)
        {
            if (overload.Constraints?.Refusal(overload.Patterns(session), call) is { } violation)
            {
                candidates.RemoveAll(other => other.Patterns(session)?.Count != call.Arguments.Length);
                call.Scope.Report.CallOutsideClass(call.NameSpan, call, violation, candidates.Describe());
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether each argument that is known is in its class. One that came from literals, as the <c>int</c> of
    /// <c>half(3)</c> does, is changed to the type of the class that they take most cheaply. Nothing widens to get in.
    /// </summary>
    public bool Admit(TypeSymbol?[] arguments, Func<int, TypeSymbol, long> costWith)
    {
        while (FirstOutside(arguments) is { } index)
        {
            var type = arguments[index]!;
            long limit = Math.Min(costWith(index, type) + ConversionCost.Widening, ConversionCost.Impossible);
            arguments[index] = (type.Scalar().IsNumber() ? TypeFacts.Numbers : [])
                .Select(number => (type as SequenceType)?.Of(number) ?? (TypeSymbol)number)
                .Where(other => classes[index]!.Contains(other) && costWith(index, other) < limit)
                .MinBy(other => costWith(index, other));
            if (arguments[index] is null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether a lambda that has no type yet would be outside a parameter's class, whatever type it got.
    /// </summary>
    public bool RefusesFunctions(TypeSymbol pattern) =>
        pattern is TypeParameter parameter && classes[parameter.Index] is { MayHoldFunctions: false };

    /// <summary>Whether each argument that is known is in its class. The first that is not is reported.</summary>
    public bool Require(IReadOnlyList<TypeSymbol?> arguments, Scope scope, TextSpan span)
    {
        if (FirstOutside(arguments) is not { } index)
        {
            return true;
        }

        scope.Report.TypeOutsideClass(span, Violation(index, arguments[index]!));
        return false;
    }

    private static TypeClass? Find(QualifiedName written, Scope scope)
    {
        string name = written.Text();
        var declaration = scope.Place.Type(name);
        var found = declaration is null ? null : TypeClass.Of(declaration, scope);
        if (found is null && !scope.Place.IsBroken(name))
        {
            var known = scope.Place.Names(module => module.TypeNames)
                .Where(other => scope.Place.Type(other)?.Syntax is ClassDefinition);
            var hint = declaration is not null || TypeResolver.IsPrimitive(name, scope)
                ? new Hint(null, $"`{name}` is a type; a class is defined as in `class Real = float | double`")
                : scope.Session.HintFor(name, known);
            scope.Report.UnknownClass(written.Span, name, hint);
        }

        return found;
    }

    /// <summary>Compares the classes at each place where the signatures have generic parameters.</summary>
    private static bool IsWithin(Overload first, Overload second, Session session) =>
        InOrderOfUse(first, session).Zip(InOrderOfUse(second, session))
            .All(pair => pair.Second is null || (pair.First?.IsWithin(pair.Second) ?? false));

    private static IEnumerable<TypeClass?> InOrderOfUse(Overload overload, Session session)
    {
        var rest = new Stack<TypeSymbol>(overload.Patterns(session) ?? []);
        while (rest.TryPop(out var type))
        {
            if (type is TypeParameter parameter)
            {
                yield return overload.Constraints?.ClassOf(parameter);
            }

            foreach (var component in type.IsOpen ? type.Components : [])
            {
                rest.Push(component);
            }
        }
    }

    private TypeClass? ClassOf(TypeParameter parameter) => classes[parameter.Index];

    private ClassViolation Violation(int index, TypeSymbol type) =>
        new(names[index].Text, type, classes[index]!, classes[index]!.Definition, classes[index]!.Span);

    private ClassViolation? Refusal(IReadOnlyList<TypeSymbol>? patterns, CallSite call)
    {
        if (patterns?.Count != call.Arguments.Length)
        {
            return null;
        }

        var free = new TypeInference(classes.Length, patterns, call);
        return free.FromTypedArguments() && FirstOutside(free.Arguments) is { } index
            && !new TypeInference(classes.Length, patterns, call) { Constraints = this }.FromTypedArguments()
            ? Violation(index, free.Arguments[index]!)
            : null;
    }

    private int? FirstOutside(IReadOnlyList<TypeSymbol?> arguments)
    {
        for (int i = 0; i < classes.Length; i++)
        {
            if (arguments[i] is { IsOpen: false } type && classes[i]?.Contains(type) == false)
            {
                return i;
            }
        }

        return null;
    }
}
