using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// A function symbol and the means to bind its body: a plain definition, or one instance of a generic.
/// </summary>
internal sealed class Instance(
    FunctionSymbol symbol, Place place, TypeArguments typeArguments, Func<Scope, Operand>? body)
{
    private int? guessesLeft;

    public FunctionSymbol Symbol { get; } = symbol;

    public Place Place { get; } = place;

    public TypeArguments TypeArguments { get; } = typeArguments;

    /// <summary>Binds the body in a scope that has the parameters. An <c>extern def</c> has none.</summary>
    public Func<Scope, Operand>? Body { get; } = body;

    public bool IsGeneric { get; init; }

    /// <summary>For a generic lambda, the reading of the body that it stands in.</summary>
    public FloatChoice? Floats { get; init; }

    /// <summary>How many parameters at the start are the compiler's own, and mean nothing to a reader.</summary>
    public int HiddenParameters { get; init; }

    public bool HasReturnType { get; set; }

    public Progress Progress { get; set; }

    /// <summary>While it is underway, how deep in the stack of such functions is the one that it waits for.</summary>
    public int Depth { get; set; }

    /// <summary>Whether every path through the body needed the return type in order to have a type.</summary>
    public bool DefiesInference { get; set; }

    public bool HasSyntaxError { get; set; }

    /// <summary>The type that recursive calls have while the body is bound again to fill its holes.</summary>
    public TypeSymbol? Guess { get; private set; }

    /// <summary>Whether the last binding of the body changed <see cref="Guess"/>.</summary>
    public bool HasNewGuess { get; private set; }

    /// <summary>How many times the body has been bound for the sake of its return type.</summary>
    public int Attempts { get; private set; }

    public Findings? Findings { get; set; }

    public BoundExpression BindBody(Scope scope) =>
        Body!(scope.Enter().Declare(Symbol.Parameters)).ToOrNatural(HasReturnType ? Symbol.ReturnType : null);

    public void Learn(TypeSymbol result, Scope scope)
    {
        var filled = result.IsError ? Guess : Holes.Fill(result, Guess, scope);
        HasNewGuess = filled is { HasHoles: true } && filled != Guess
            && (guessesLeft = (guessesLeft ?? Holes.MaxRoundsFor(filled)) - 1) >= 0;
        Guess = filled;
        Attempts++;
    }

    public override string ToString() =>
        $"{Symbol.Name}({string.Join(", ", Symbol.Parameters.Skip(HiddenParameters).Select(p => p.Type))})";
}

/// <summary>
/// Binds function bodies. One whose return type is written waits in a queue, and any other is bound when it is first
/// called. A recursive call of such a one has no type yet, so the body is bound twice: first to learn the type from its
/// other paths, and then in earnest. If that type has holes, there are rounds between to fill them.
/// </summary>
internal sealed class FunctionBinder(Session session)
{
    /// <summary>
    /// A type can take a round to cross each link of a ring of functions, which is quadratic. So once there have been
    /// this many attempts in all, each function gets only a few, and then makes do with what it knows.
    /// </summary>
    private const int AllAttempts = 100_000;

    private const int FewAttempts = 8;

    private readonly Queue<Instance> queue = [];
    private readonly Dictionary<FunctionSymbol, Instance> known = [];
    private readonly Dictionary<(object Generic, TupleType Arguments), Instance> instances = [];
    private readonly List<Instance> waiting = [];
    private int depth;
    private int attempts;

    /// <summary>Sees to it that a body is bound before the session finishes.</summary>
    public bool Enqueue(Instance function)
    {
        bool isNew = known.TryAdd(function.Symbol, function);
        if (isNew)
        {
            queue.Enqueue(function);
        }

        return isNew;
    }

    public void BindQueued()
    {
        while (queue.TryDequeue(out var function))
        {
            Bind(function);
        }
    }

    /// <summary>The generics that have been instantiated.</summary>
    public IEnumerable<object> Instantiated => instances.Keys.Select(key => key.Generic);

    /// <summary>The one instance of a generic for some types, or null past a limit.</summary>
    public Instance? Instantiate(object generic, string name, TupleType arguments, TextSpan use, Func<Instance> create)
    {
        if (!instances.TryGetValue((generic, arguments), out var instance)
            && arguments.Elements.All(type => session.Types.IsWithinLimits(type, use))
            && session.MayInstantiate(name, use))
        {
            instance = instances[(generic, arguments)] = create();
        }

        return instance;
    }

    /// <summary>Notes a use of a function, and says whether its return type is known.</summary>
    public bool Use(Instance function, BoundExpression[] arguments, Scope scope, TextSpan span)
    {
        if (!function.IsGeneric && function.Place.Module != session.Module)
        {
            (function.Place.Module as CoreLibrary)?.Finish(function);
            return true;
        }

        // A new instance is bound at once, so that a loop on trial can tell whether it has errors.
        bool isNew = function.Progress == Progress.NotStarted && Enqueue(function);
        if ((isNew && function.IsGeneric) || !function.HasReturnType)
        {
            Bind(function);
        }

        if (function.IsGeneric)
        {
            scope.Context.Findings.Use(function, arguments, scope, span);
        }

        if (!function.HasReturnType)
        {
            scope.Context.Findings.WaitOn(function.Depth);
        }

        return function.HasReturnType;
    }

    /// <summary>Whether the function's body is bound here, rather than in a library.</summary>
    public bool Binds(FunctionSymbol symbol) => known.ContainsKey(symbol);

    public bool IsInstanceOfGeneric(FunctionSymbol symbol) => known.GetValueOrDefault(symbol) is { IsGeneric: true };

    /// <summary>Binds a function's body now, unless that is what led here.</summary>
    public bool TryFinish(FunctionSymbol symbol)
    {
        if (!known.TryGetValue(symbol, out var function))
        {
            return true;
        }

        // Inferring the return type of a recursive function leaves it to be bound once more.
        Bind(function);
        Bind(function);
        return function.Progress == Progress.Done;
    }

    private void Bind(Instance function)
    {
        if (function.Progress != Progress.NotStarted)
        {
            return;
        }

        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(function, Bind);
            return;
        }

        function.Progress = Progress.Underway;
        function.Depth = ++depth;
        int alreadyWaiting = waiting.Count;
        var context = new Context(session, function.Place, function.TypeArguments)
        {
            Function = function,
            Findings = new(),
            Floats = function.Floats,
        };
        var (body, scope) = function.Body is null
            ? (null, new Scope(context).Enter().Declare(function.Symbol.Parameters))
            : FloatCode.Bind(context, function.HasReturnType, function.BindBody);
        depth--;

        if (scope.Context.Findings.WaitsOn is not { } awaited)
        {
            session.Warn(body, scope);
            Complete(function, body, scope.Context.Findings);
            Release(alreadyWaiting);
            return;
        }

        waiting.Add(function);
        if (!function.HasReturnType)
        {
            function.Learn(body!.Type, scope);
            bool isUnsure = function.Guess is null or { HasHoles: true }
                && (++attempts < AllAttempts || function.Attempts < FewAttempts);
            if (isUnsure && awaited < function.Depth)
            {
                function.Depth = awaited;
                return;
            }

            var ring = waiting[alreadyWaiting..].FindAll(member => !member.HasReturnType);
            if (isUnsure && ring.Exists(member => member.HasNewGuess))
            {
                Release(alreadyWaiting);
                Bind(function);
                return;
            }

            // When no guess has changed, they all hold.
            var sure = isUnsure ? ring.FindAll(member => member.Guess is not null) : [];
            sure.ForEach(member => SettleReturnType(member, member.Guess));
            function.DefiesInference = function.Guess is null;
            SettleReturnType(function, function.Guess ?? PrimitiveType.Error);
        }

        Release(alreadyWaiting);
    }

    /// <summary>Lets the functions that have waited since some point be bound again.</summary>
    private void Release(int first)
    {
        for (int i = first; i < waiting.Count; i++)
        {
            waiting[i].Progress = Progress.NotStarted;
            queue.Enqueue(waiting[i]);
        }

        waiting.RemoveRange(first, waiting.Count - first);
    }

    private static void SettleReturnType(Instance function, TypeSymbol? type)
    {
        if (!function.HasReturnType)
        {
            function.Symbol.ReturnType = type!;
            function.HasReturnType = true;
        }
    }

    private void Complete(Instance function, BoundExpression? body, Findings findings)
    {
        if (function.DefiesInference && !findings.HasErrors && !function.HasSyntaxError)
        {
            findings.Diagnostics.CannotInferReturnType(function.Symbol.Span, function.Symbol.Name);
        }

        SettleReturnType(function, body?.Type);
        function.Symbol.Body = body;
        function.Progress = Progress.Done;
        if (function.IsGeneric)
        {
            function.Findings = findings;
        }
        else
        {
            session.Findings.Absorb(findings);
        }
    }
}
