using Winter.Semantics;

namespace Winter.Binding;

/// <summary>Finds what the generic parameters of a function or a constructor stand for in one call.</summary>
internal sealed class TypeInference(int count, IReadOnlyList<TypeSymbol> patterns, CallSite call)
{
    private readonly List<TypeSymbol>?[] offers = new List<TypeSymbol>?[count];

    /// <summary>Null for a parameter of which the arguments have said nothing.</summary>
    public TypeSymbol?[] Arguments { get; } = new TypeSymbol?[count];

    /// <summary>The classes that the parameters are held to, if any has one.</summary>
    public Constraints? Constraints { get; init; }

    public bool IsComplete => Array.TrueForAll(Arguments, argument => argument is not null);

    public bool HasHoles => Array.Exists(Arguments, argument => argument is { HasHoles: true });

    /// <summary>Whether the arguments that wait for types have nothing to add.</summary>
    public bool IsFinal => IsComplete && !(HasHoles && Enumerable.Range(0, patterns.Count).Any(IsWaiting));

    public int FirstUndecided => Array.FindIndex(Arguments, argument => argument is null or { HasHoles: true });

    /// <summary>
    /// Learns from the arguments that have types of their own. False if one cannot have its parameter's shape.
    /// </summary>
    public bool FromTypedArguments()
    {
        for (int i = 0; i < patterns.Count; i++)
        {
            if (call.Arguments[i].Type is { } type
                ? patterns[i].IsOpen && !Offer(patterns[i], type)
                : call.Arguments[i] is FunctionOperand && Constraints?.RefusesFunctions(patterns[i]) == true)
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

        return Constraints?.Admit(Arguments, CostWith) != false
            && (call.Scope.Session.IsOverLimit || !patterns.Any(IsImpossible));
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
        var waiting = Enumerable.Range(0, arguments.Length).Where(IsWaiting).ToList();
        while ((!IsComplete || HasHoles) && waiting.Count > 0)
        {
            int next = waiting.MinBy(i => Unreadiness(patterns[i]));
            waiting.Remove(next);
            if (Closed(patterns[next]) is { HasHoles: false })
            {
                continue;
            }

            arguments[next] = Finish(arguments[next], patterns[next]);
            if (arguments[next].Type is { } type)
            {
                Offer(patterns[next], type);
            }
        }

        return arguments;
    }

    /// <summary>Makes a hole of each parameter that is still open, unless a waiting argument needs it.</summary>
    public bool LeaveHoles(Operand[] arguments)
    {
        if (patterns.Where((pattern, i) => arguments[i].Type is null && Closed(pattern) is null).Any())
        {
            return false;
        }

        for (int i = 0; i < count; i++)
        {
            Arguments[i] ??= StructType.Hole;
        }

        return true;
    }

    /// <summary>The parameters' types so far, with null for each that is still open or may yet be filled.</summary>
    public TypeSymbol?[] ParameterTypes() =>
        [.. patterns.Select(Closed).Select((type, i) => type is { HasHoles: true } && IsWaiting(i) ? null : type)];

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

    private bool IsWaiting(int index) => patterns[index].IsOpen
        && (call.Arguments[index].Type is not { } type || IsTemplateFor(patterns[index], type));

    /// <summary>A function goes first if its parameters are wholly known, and otherwise after the values.</summary>
    private int Unreadiness(TypeSymbol pattern) => KnownParameters(pattern) switch
    {
        { } parameters => Array.Exists(parameters, type => type.HasHoles) ? 2 : 0,
        null => pattern is FunctionType ? 3 : 1,
    };

    private Operand Finish(Operand argument, TypeSymbol pattern)
    {
        if (KnownParameters(pattern) is not null)
        {
            FillParameters(argument, pattern);
            var specialized = argument.Specialize(KnownParameters(pattern)!);
            return specialized.Type is null ? SettledIfPossible(specialized) : specialized;
        }

        return pattern is TypeParameter || argument.Fallback is not null ? argument.Settled()
            : pattern is FunctionType ? argument
            : SettledIfPossible(argument);
    }

    private Operand SettledIfPossible(Operand argument) =>
        call.Scope.Try(argument.Settled) is { Result.IsError: false } trial ? call.Scope.Keep(trial) : argument;

    /// <summary>What a function gives may fill the holes in what it takes, as in a fold from Nil.</summary>
    private void FillParameters(Operand function, TypeSymbol pattern)
    {
        var parameters = new TupleType(KnownParameters(pattern)!);
        if (!parameters.HasHoles)
        {
            return;
        }

        var variable = new TypeVariable(call.Scope, function.Span, call.Syntax, types =>
            new(new BoundError(function.Span), function.Specialize(types.Components).Settled().Type));
        TupleType? tried = null;
        for (int left = Holes.MaxRoundsFor(parameters); left > 0 && parameters.HasHoles && parameters != tried; left--)
        {
            Offer(pattern, variable.With(parameters).Wanted!);
            (tried, parameters) = (parameters, new TupleType(KnownParameters(pattern)!));
        }
    }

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

    private void Offer(int parameter, TypeSymbol type)
    {
        if (Arguments[parameter] is not { } known)
        {
            Arguments[parameter] = type;
            offers[parameter] = [type];
            return;
        }

        Arguments[parameter] = Holes.Fill(known, type, call.Scope);
        type = Holes.Fill(type, known, call.Scope);
        if (offers[parameter] is { } offered && !offered.Contains(type))
        {
            offered.Add(type);
        }
    }

    private bool Offer(TypeSymbol pattern, TypeSymbol type)
    {
        switch (pattern)
        {
            case TypeParameter parameter:
                Offer(parameter.Index, type);
                return true;
            case ComputedType:
            case var _ when type.IsHole():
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
