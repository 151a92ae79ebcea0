using Winter.Diagnostics;
using Winter.Ir;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// A <c>def</c>. It is generic if it has generic parameters, or a parameter with no type, which acts as one.
/// </summary>
internal sealed class FunctionDeclaration(Place place, FunctionDefinition syntax) : Overload
{
    private TypeSymbol[]? patterns;
    private TypeSymbol? resultPattern;
    private Constraints? constraints;
    private int typeParameterCount;
    private bool isResolving;

    public string Name { get; } = place.Qualify(syntax.Name.Text);

    public bool IsGeneric { get; } = !syntax.TypeParameters.IsEmpty
        || syntax.Parameters.Any(parameter => parameter.Type is null);

    /// <summary>Whether some parameter has no type, or that of a function.</summary>
    public bool MayTakeFunction => syntax.Parameters.Any(
        parameter => parameter.Type is null || parameter.Type.Span.Text.StartsWith("function<"));

    /// <summary>The one instance of a function that is not generic, once its signature has been resolved.</summary>
    public Instance? Instance { get; private set; }

    public FunctionSymbol? Symbol => Instance?.Symbol;

    public override TextSpan Span => syntax.Name.Span;

    public override bool IsBuiltIn => place.Module is CoreLibrary;

    public override Constraints? Constraints => constraints;

    public override bool IsElementwise =>
        IsBuiltIn && patterns is [_, ..] && Array.TrueForAll(patterns, TypeFacts.IsNumber);

    public override string Signature
    {
        get
        {
            var names = syntax.TypeParameters.Select((name, i) => $"{syntax.Classes[i]} {name}".TrimStart());
            string generics = syntax.TypeParameters.IsEmpty ? "" : $"<{string.Join(", ", names)}>";
            var parameters = syntax.Parameters.Select(p => p.Type is null ? p.Name.Text : $"{p.Type} {p.Name}");
            return $"{Name}{generics}({string.Join(", ", parameters)}) {syntax.ReturnType}".TrimEnd();
        }
    }

    /// <summary>A call with arguments that have the parameters' types.</summary>
    public static Operand Call(Instance function, BoundExpression[] arguments, Scope scope, TextSpan span)
    {
        if (!scope.Session.Functions.Use(function, arguments, scope, span))
        {
            var unknown = new UnknownOperand(scope, span);
            return function.Guess is null ? unknown : scope.Typed(unknown.To(function.Guess));
        }

        return Array.Exists(arguments, argument => argument.Type.IsError)
            ? scope.Error(span)
            : scope.Typed(new BoundCall(function.Symbol, arguments, span));
    }

    /// <summary>
    /// Null only while the signature is being resolved, when a length in it calls a function of this name.
    /// </summary>
    public override IReadOnlyList<TypeSymbol>? Patterns(Session session)
    {
        if (patterns is null && !isResolving)
        {
            isResolving = true;
            ResolveSignature(session);
        }

        return patterns;
    }

    public override Match? Match(CallSite call)
    {
        if (call.Arguments.Length != syntax.Parameters.Length || Patterns(call.Scope.Session) is not { } parameters)
        {
            return null;
        }

        if (Instance is not null)
        {
            return new Match(parameters, () => Call(Instance, call.ArgumentsAs(parameters), call.Scope, call.Span));
        }

        var inference = Infer(parameters, call);
        return inference.FromTypedArguments()
            ? new Match(inference.ParameterTypes(), () => ApplyGeneric(call, inference))
            : null;
    }

    /// <summary>
    /// The types of the parameters that a call leaves over, with null for each that its arguments do not decide. Gives
    /// null if it leaves none, or if they cannot be the first arguments.
    /// </summary>
    public TypeSymbol?[]? ParametersAfter(CallSite call)
    {
        int given = call.Arguments.Length;
        if (given >= syntax.Parameters.Length || Patterns(call.Scope.Session) is not { } parameters)
        {
            return null;
        }

        var inference = Infer([.. parameters.Take(given)], call);
        return inference.FromTypedArguments() ? [.. parameters.Skip(given).Select(inference.Closed)] : null;
    }

    /// <summary>An instance that has an error for each type that a call would decide.</summary>
    public Instance WithUnknownTypes(Session session) => CreateInstance(
        [.. Patterns(session)!.Select(type => type.IsOpen ? PrimitiveType.Error : type)],
        PrimitiveType.Error,
        new(syntax.TypeParameters, [.. syntax.TypeParameters.Select(_ => PrimitiveType.Error)]),
        host: null);

    private TypeInference Infer(IReadOnlyList<TypeSymbol> parameters, CallSite call) =>
        new(typeParameterCount, parameters, call) { Constraints = constraints };

    private void ResolveSignature(Session session)
    {
        List<LocalSymbol> parameters = [];
        var scope = session.ScopeAt(place, TypeArguments.Open(syntax.TypeParameters)) with { Signature = parameters };
        MemberBinder.RequireDistinct(syntax.TypeParameters, "the generic parameter", scope);
        typeParameterCount = syntax.TypeParameters.Length;
        foreach (var (_, written, name) in syntax.Parameters)
        {
            var type =
                written is null ? new TypeParameter("?", typeParameterCount++) : TypeResolver.Resolve(written, scope);
            parameters.Add(new LocalSymbol(name.Text, type, name.Span));
        }

        TypeSymbol[] types = [.. parameters.Select(parameter => parameter.Type)];
        constraints = Constraints.Resolve(syntax, syntax.TypeParameters, typeParameterCount, scope);
        resultPattern = syntax.ReturnType is null ? null : TypeResolver.Resolve(syntax.ReturnType, scope);
        if (!IsGeneric)
        {
            Instance = CreateInstance(
                types, resultPattern, TypeArguments.None, syntax.Body is null ? FindHost(types, session) : null);
        }
        else if (syntax.Body is null)
        {
            scope.Report.GenericExtern(Span, Name);
            resultPattern = PrimitiveType.Error;
        }

        patterns = types;
    }

    private Instance CreateInstance(TypeSymbol[] types, TypeSymbol? result, TypeArguments arguments, HostFunction? host)
    {
        LocalSymbol[] parameters =
        [
            .. syntax.Parameters.Select((p, i) => new LocalSymbol(p.Name.Text, types[i], p.Name.Span)
            {
                HasWrittenType = patterns?[i].IsOpen != true,
            }),
        ];
        var symbol = new FunctionSymbol(Name, parameters, Span)
        {
            ReturnType = result ?? PrimitiveType.Error,
            HasWrittenType = resultPattern is { IsOpen: false },
            Host = host,
            IsExtern = syntax.Body is null,
            IsLibrary = place.Module.IsLibrary,
            NoInline = syntax.Attributes.HasFlag(FunctionAttributes.NoInline),
            NoInlineOnGpu = syntax.Attributes.HasFlag(FunctionAttributes.OpenClNoInline),
        };
        return new Instance(symbol, place, arguments, syntax.Body is null ? null : BindBody)
        {
            IsGeneric = IsGeneric,
            HasReturnType = result is not null,
        };

        Operand BindBody(Scope scope) => UseBinder.BindBody(syntax.Parameters, parameters, syntax.Body!, scope);
    }

    private HostFunction? FindHost(TypeSymbol[] parameters, Session session)
    {
        var type = new FunctionType(parameters, resultPattern!);
        if (type.IsError)
        {
            return null;
        }

        var offered =
            session.Module.Visible.SelectMany(module => module.Functions(Name)).OfType<HostOverload>().ToList();
        var hosts = (session.Options.Parent?.Lineage.Select(program => program.Options) ?? []).Prepend(session.Options);
        var found = offered.Find(overload => overload.Function.Type == type)?.Function.Host
            ?? hosts
                .Select(options => options.Host?.BindExtern?.Invoke(Name, type))
                .FirstOrDefault(host => host is not null);
        if (found is null
            && offered.Find(overload => overload.Patterns(session).SequenceEqual(parameters)) is { } other)
        {
            session.Diagnostics.ExternMismatch(Span, Signature, other.Signature);
        }

        return found;
    }

    private Operand ApplyGeneric(CallSite call, TypeInference inference)
    {
        var (scope, _, _, span, written) = call;
        call = call with { Arguments = inference.FromWaitingArguments() };
        if (Array.Exists(call.Arguments, argument => argument.IsError) || patterns!.Any(pattern => pattern.IsError))
        {
            return scope.Error(span);
        }

        var natural = inference.IsComplete && (!inference.HasHoles || resultPattern is not { IsOpen: true })
            ? LiteralTrials.Instantiate(call, patterns!, () => Instantiate(call, inference), InstantiateAnew)
            : InstantiateWithHoles(call, inference);
        bool resultMayDecide = natural.Type is null or { HasHoles: true }
            || (natural.Type is { IsError: false, Components.Count: > 0 } and not SequenceType
                && Array.TrueForAll(written, argument => argument.Type is not null)
                && Array.Exists(written, argument => argument.IsFlexible));
        return resultPattern is { IsOpen: true } && resultMayDecide && natural is not UnknownOperand
            ? new RebindableOperand(scope, natural, target => InstantiateFor(target, call))
            : natural;
    }

    /// <summary>If the body cannot do without the undecided parameters, the call waits for its place.</summary>
    private Operand InstantiateWithHoles(CallSite call, TypeInference inference)
    {
        int open = inference.FirstUndecided;
        var trial = call.Scope.Try(() => inference.LeaveHoles(call.Arguments) ? Instantiate(call, inference) : null);
        return trial is { Result: not null, Findings.HasErrors: false }
            ? call.Scope.Keep(trial)!
            : new UntypedOperand(call.Scope, call.Span, $"a call of `{Name}`", () => ReportUninferred(call, open));
    }

    private Operand? InstantiateAnew(CallSite call)
    {
        var inference = Infer(patterns!, call);
        return inference.FromTypedArguments() && inference.IsComplete ? Instantiate(call, inference) : null;
    }

    /// <summary>The call with the generic parameters that give its result some type, if there are such.</summary>
    private BoundExpression? InstantiateFor(TypeSymbol result, CallSite call)
    {
        var inference = Infer(patterns!, call);
        if (!inference.FromResult(resultPattern!, result) || !inference.FromTypedArguments())
        {
            return null;
        }

        call = call with { Arguments = inference.FromWaitingArguments() };
        return inference.IsComplete ? Instantiate(call, inference).Natural() : null;
    }

    private Operand Instantiate(CallSite call, TypeInference inference)
    {
        var (scope, _, _, span, _) = call;
        TypeSymbol[] arguments = inference.Arguments!;
        if (constraints?.Require(arguments, scope, span) == false)
        {
            return scope.Error(span);
        }

        TypeSymbol[] types =
            [.. patterns!.Select(pattern => scope.Session.Types.Substitute(pattern, arguments, scope, span))];
        var result = resultPattern is null
            ? null
            : scope.Session.Types.Substitute(resultPattern, arguments, scope, span);
        var converted = call.ArgumentsAs(types);
        if (result is { IsError: true } || Array.Exists(converted, argument => argument.Type.IsError))
        {
            return scope.Error(span);
        }

        var instance = scope.Session.Functions.Instantiate(
            this, Name, new TupleType(arguments), span, () =>
                CreateInstance(types, result, new(syntax.TypeParameters, arguments), null));
        return instance is null ? scope.Error(span) : Call(instance, converted, scope, span);
    }

    private void ReportUninferred(CallSite call, int index)
    {
        var waiting = call.Arguments.Where(argument => argument is { Type: null } and not FunctionOperand);
        if (!waiting.Any(argument => argument.Settled().IsError))
        {
            string parameter = index < syntax.TypeParameters.Length
                ? syntax.TypeParameters[index].Text
                : "a parameter's type";
            call.Scope.Report.CannotInferGeneric(call.Span, parameter, Name);
        }
    }
}
