using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Finds what the generic parameters of a function or a constructor stand for in one call.</summary>
internal sealed class TypeInference(int count, IReadOnlyList<TypeSymbol> patterns, CallSite call)
{
    private readonly List<TypeSymbol>?[] offers = new List<TypeSymbol>?[count];

    /// <summary>Null for a parameter of which the arguments have said nothing.</summary>
    public TypeSymbol?[] Arguments { get; } = new TypeSymbol?[count];

    public bool IsComplete => Array.TrueForAll(Arguments, argument => argument is not null);

    /// <summary>
    /// Learns from the arguments that have types of their own. False if one cannot have its parameter's shape.
    /// </summary>
    public bool FromTypedArguments()
    {
        for (int i = 0; i < patterns.Count; i++)
        {
            if (patterns[i].IsOpen && call.Arguments[i].Type is { } type && !Offer(patterns[i], type))
            {
                return false;
            }
        }

        // Arguments may disagree, as a float and a literal do. The type to which all of them convert most cheaply wins.
        for (int i = 0; i < count; i++)
        {
            if (offers[i] is { Count: > 1 } offered)
            {
                Arguments[i] = offered.MinBy(type => CostWith(i, type));
            }
        }

        return call.Scope.Session.IsOverLimit || !patterns.Any(IsImpossible);
    }

    /// <summary>Settles parameters beforehand, from the type that the call's result must have.</summary>
    public bool FromResult(TypeSymbol pattern, TypeSymbol type)
    {
        bool fits = Offer(pattern, type);
        Array.Clear(offers);
        return fits;
    }

    /// <summary>
    /// Finishes the arguments that waited for types, such as lambdas, and learns from them in turn. This binds code, so
    /// it is done only for the overload that has been chosen.
    /// </summary>
    public Operand[] FromWaitingArguments()
    {
        Operand[] arguments = [.. call.Arguments];
        var waiting = Enumerable.Range(0, arguments.Length)
            .Where(
                i => patterns[i].IsOpen && (arguments[i].Type is null || IsTemplateFor(patterns[i], arguments[i].Type)))
            .ToList();
        while (!IsComplete && waiting.Count > 0)
        {
            int ready = Math.Max(0, waiting.FindIndex(i => KnownParameters(patterns[i]) is not null));
            int next = waiting[ready];
            waiting.RemoveAt(ready);
            if (Closed(patterns[next]) is not null)
            {
                continue;
            }

            var argument = arguments[next];
            arguments[next] = argument = KnownParameters(patterns[next]) is { } parameters
                ? argument.Specialize(parameters)
                : patterns[next] is TypeParameter || argument.Fallback is not null ? argument.Settled() : argument;
            if (argument.Type is { } type)
            {
                Offer(patterns[next], type);
            }
        }

        return arguments;
    }

    /// <summary>The parameters' types so far, with null for each that is still open.</summary>
    public TypeSymbol?[] ParameterTypes() => [.. patterns.Select(Closed)];

    /// <summary>A pattern with the arguments filled in, or null if it needs one that is not known.</summary>
    public TypeSymbol? Closed(TypeSymbol pattern)
    {
        var scope = call.Scope;
        var type = pattern is TypeParameter or { IsOpen: false }
            ? scope.Session.Types.Substitute(pattern, Arguments, scope, call.Span)
            : scope.Try(() => scope.Session.Types.Substitute(pattern, Arguments, scope, call.Span)).Result;
        return type.IsOpen ? null : type;
    }

    private static bool IsTemplateFor(TypeSymbol pattern, TypeSymbol? type) =>
        pattern is FunctionType && type is StructType { Origin: FunctionTemplate };

    private TypeSymbol[]? KnownParameters(TypeSymbol pattern)
    {
        TypeSymbol[]? known = pattern is FunctionType function
            ? [.. function.Parameters.Select(Closed).OfType<TypeSymbol>()]
            : null;
        return known?.Length == pattern.Components.Count - 1 ? known : null;
    }

    /// <summary>Whether the arguments so far make a type that cannot exist, such as a vector of structs.</summary>
    private bool IsImpossible(TypeSymbol pattern) =>
        pattern is { IsOpen: true, IsError: false } and not TypeParameter && Closed(pattern) is { IsError: true };

    private long CostWith(int parameter, TypeSymbol type)
    {
        Arguments[parameter] = type;
        return patterns.Any(IsImpossible) ? long.MaxValue : ParameterTypes()
            .Select((target, i) => target is null ? 0 : call.Arguments[i].Cost(target) ?? ConversionCost.Impossible)
            .Sum();
    }

    private bool Offer(TypeSymbol pattern, TypeSymbol type)
    {
        switch (pattern)
        {
            case TypeParameter { Index: var index }:
                if (Arguments[index] is null)
                {
                    Arguments[index] = type;
                    offers[index] = [type];
                }
                else if (offers[index] is { } offered && !offered.Contains(type))
                {
                    offered.Add(type);
                }

                return true;
            case OpenSequenceType open:
                return type is FixedSequenceType sequence
                    && (type is VectorType) == (open.Kind == Syntax.CollectionKind.Vector)
                    && Offer(open.Components[0], sequence.Element)
                    && Offer(open.Components[1], new SizeType(sequence.Length));
            default:
                return !pattern.IsOpen || type.IsError || IsTemplateFor(pattern, type)
                    || (pattern.IsShapedLike(type) && pattern.Components.Zip(type.Components, Offer).All(fits => fits));
        }
    }
}
