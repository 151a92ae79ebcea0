using Winter.Diagnostics;
using Winter.Lowering;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Whether an expression can be evaluated while compiling, and if not, why.</summary>
internal enum Knowability
{
    Known,

    /// <summary>It reads a parameter, or calls a host function that is impure or unbound.</summary>
    RunTime,

    /// <summary>It has an error, which has been reported.</summary>
    Broken,

    /// <summary>It calls a function that is being bound.</summary>
    Circular,
}

/// <summary>Works out values at compile time, through lets and calls, by way of the interpreter.</summary>
internal sealed class CompileTimeValues(Session session)
{
    /// <summary>The budget for a value that is only wanted for a check.</summary>
    private const long GlanceSteps = 10_000;

    /// <summary>A source full of endless loops gets the whole budget only for the first few.</summary>
    private const int MaxRunOuts = 2;

    /// <summary>
    /// Once glances have taken this many steps together, each gets only a few. Otherwise a chain of functions that each
    /// divide by the one before would be run from its start for every link.
    /// </summary>
    private const long AllGlanceSteps = 200_000;

    private const long BriefGlanceSteps = 50;

    /// <summary>
    /// All the values together get this many times the budgets of one. Otherwise a long list of constants, each just
    /// within them, could take hours and all of the process's memory.
    /// </summary>
    private const int BudgetsInAll = 4;

    private readonly HashSet<FunctionSymbol> evaluable = [];

    /// <summary>Functions that have been examined, and found to reach what cannot run while compiling.</summary>
    private readonly HashSet<FunctionSymbol> runTimeOnly = [];

    /// <summary>
    /// For each local asked about: a literal, or the definition of one that is not a scalar, or null.
    /// </summary>
    private readonly Dictionary<LocalSymbol, Known?> locals = [];

    private int runOuts;
    private long glancedSteps;
    private long spentSteps;
    private long spentBytes;
    private bool hasReportedBudget;

    private long Steps => Math.Min(
        runOuts < MaxRunOuts ? long.MaxValue : GlanceSteps, ShareOf(session.Options.MaxConstantSteps, spentSteps));

    private long Bytes => ShareOf(session.Options.MaxConstantBytes, spentBytes);

    /// <summary>The value of a scalar expression, if it has one at compile time.</summary>
    public BoundLiteral? Of(BoundExpression expression) => Evaluate(expression, isNeeded: true);

    /// <summary>
    /// The value of a scalar expression if it is quick to find. It is only for catching faults early.
    /// </summary>
    public BoundLiteral? Glance(BoundExpression expression) => Evaluate(expression, isNeeded: false);

    /// <summary>Whether code may run, as far as the conditions around it that are constant can tell.</summary>
    public bool MayRun(Scope scope)
    {
        for (var guard = scope.Guard; guard is not null; guard = guard.Outer)
        {
            if (Glance(guard.Condition) is { } value && value.Bits != 0 != guard.Holds)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Binds every function that an expression can reach, and says whether it could then be run.</summary>
    public Knowability Examine(BoundExpression expression)
    {
        var result = Knowability.Known;
        HashSet<FunctionSymbol> reached = [];
        var rest = new Stack<BoundExpression>([expression]);
        while (rest.TryPop(out var node))
        {
            if (node.Type.IsError || session.IsOverLimit)
            {
                return Knowability.Broken;
            }

            if (((node as BoundCall)?.Function ?? (node as BoundFunctionValue)?.Function) is { } function
                && MayBeUnsound(function) && !evaluable.Contains(function) && reached.Add(function))
            {
                if (!session.Functions.TryFinish(function))
                {
                    return Knowability.Circular;
                }

                if (function.Body is not null && !runTimeOnly.Contains(function))
                {
                    rest.Push(function.Body);
                }
                else if (function.Host is not { IsPure: true })
                {
                    result = Knowability.RunTime;
                }
            }

            result = node is BoundConstant { Constant.IsComputed: false } ? Knowability.RunTime : result;
            PushChildren(node, rest);
        }

        evaluable.UnionWith(result == Knowability.Known ? reached : []);
        if (result == Knowability.RunTime && expression is BoundCall call && call.Arguments.All(a => a is BoundLiteral))
        {
            runTimeOnly.Add(call.Function);
        }

        return result;
    }

    /// <summary>Computes a constant that <see cref="Examine"/> found to be known. After a fault, gives null.</summary>
    public ConstantSymbol? Compute(ConstantSymbol constant)
    {
        if (constant.Value is BoundLiteral)
        {
            constant.IsComputed = true;
            return constant;
        }

        var outcome = ConstantEvaluator.Evaluate(constant, Steps, Bytes);
        (spentSteps, spentBytes) = (spentSteps + outcome.Steps, spentBytes + outcome.Bytes);
        if (outcome.IsOverBudget)
        {
            if (!hasReportedBudget)
            {
                ReportBudget(session.Diagnostics, constant.Span, $"the constant `{constant.Name}`");
            }

            hasReportedBudget = true;
            runOuts++;
            return null;
        }

        if (outcome.Fault is { } fault)
        {
            session.Diagnostics.ConstantFaults(constant.Span, constant.Name, fault.Reason, fault.Span);
            return null;
        }

        var computed = outcome.Literal is { } literal
            ? new ConstantSymbol(constant.Name, literal, constant.Span)
            : constant;
        computed.IsComputed = true;
        return computed;
    }

    /// <summary>Reports that a value is unknown only because it takes too long to compute, if that is so.</summary>
    public bool TryBlameBudget(BoundExpression expression, Scope scope)
    {
        bool isToBlame = runOuts > 0 && FreeLocals(expression) is not null && Examine(expression) == Knowability.Known;
        if (isToBlame)
        {
            ReportBudget(scope.Report, expression.Span, "this value");
        }

        return isToBlame;
    }

    /// <summary>The library is sound, but an instance that a program makes of its generics may not be.</summary>
    private bool MayBeUnsound(FunctionSymbol function) =>
        !function.IsLibrary || session.Module.IsLibrary || session.Functions.Binds(function);

    private void ReportBudget(DiagnosticBag diagnostics, TextSpan span, string what) => diagnostics.ConstantOverBudget(
        span, what, session.Options.MaxConstantSteps, session.Options.MaxConstantBytes, BudgetsInAll);

    private static long ShareOf(long budget, long spent) =>
        (long)Int128.Clamp(((Int128)budget * BudgetsInAll) - spent, 0, budget);

    private static void PushChildren(BoundExpression node, Stack<BoundExpression> rest)
    {
        var children = node.Children;
        for (int i = 0; i < children.Count; i++)
        {
            rest.Push(children[i]);
        }
    }

    private static IEnumerable<LocalSymbol?> Declared(BoundExpression node) => node switch
    {
        BoundLet let => let.Bindings.Select(binding => binding.Local),
        BoundLambda lambda => lambda.Parameters,
        BoundLoop loop => [loop.State, loop.Generator?.Item],
        BoundIterate iterate => [iterate.State, iterate.Index],
        BoundMap map => map.Generators.Select(generator => generator.Item),
        BoundMatch match => match.Arms.SelectMany(arm => Declared(arm.Pattern)),
        _ => [],
    };

    private static IEnumerable<LocalSymbol?> Declared(BoundPattern pattern) => pattern switch
    {
        BoundAnyPattern any => [any.Local],
        BoundMembersPattern members => members.Members.SelectMany(Declared),
        _ => [],
    };

    /// <summary>The locals that an expression reads from outside, or null if one of them is no <c>let</c>.</summary>
    private static HashSet<LocalSymbol>? FreeLocals(BoundExpression expression)
    {
        HashSet<LocalSymbol> free = [];
        HashSet<LocalSymbol?> declared = [];
        var rest = new Stack<BoundExpression>([expression]);
        while (rest.TryPop(out var node))
        {
            foreach (var local in node is BoundLocal read ? [read.Local] : (node as BoundLambda)?.Captures ?? [])
            {
                if (!declared.Contains(local) && free.Add(local) && local.Definition is null)
                {
                    return null;
                }
            }

            declared.UnionWith(Declared(node));
            PushChildren(node, rest);
        }

        return free;
    }

    private BoundLiteral? Evaluate(BoundExpression expression, bool isNeeded)
    {
        if (expression is BoundLiteral or BoundLocal { Local.Definition: null })
        {
            return expression as BoundLiteral;
        }

        if (expression is BoundLocal read)
        {
            return KnownValue(read.Local, isNeeded)?.Value as BoundLiteral;
        }

        return Closed(expression, isNeeded) is { } known ? Run(known, isNeeded) : null;
    }

    private BoundLiteral? Run(Known known, bool isNeeded)
    {
        var expression = known.Value;
        if (known.Needs.Count > 0)
        {
            List<LetBinding> bindings = [];
            Gather((known, bindings, []));
            expression = new BoundLet(bindings, expression, expression.Span);
        }

        bool isBrief = glancedSteps >= AllGlanceSteps;
        long steps = isNeeded ? Steps : Math.Min(isBrief ? BriefGlanceSteps : GlanceSteps, Steps);
        var outcome = ConstantEvaluator.Evaluate(expression, steps, Bytes);
        spentSteps += isNeeded ? outcome.Steps : 0;
        runOuts += outcome.IsOverBudget && isNeeded ? 1 : 0;
        glancedSteps += isNeeded ? 0 : outcome.Steps;
        return outcome.Literal;
    }

    /// <summary>Lists the bindings that a value needs, each after those that it needs in turn.</summary>
    private void Gather((Known Known, List<LetBinding> Bindings, HashSet<LocalSymbol> Seen) state)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(state, Gather);
            return;
        }

        foreach (var local in state.Known.Needs.Where(state.Seen.Add))
        {
            Gather(state with { Known = locals[local]! });
            state.Bindings.Add(new LetBinding(local, locals[local]!.Value));
        }
    }

    private Known? Closed(BoundExpression expression, bool isNeeded) =>
        FreeLocals(expression) is { } free && free.All(local => KnownValue(local, isNeeded) is not null)
            && Examine(expression) == Knowability.Known
            ? new Known(expression, free)
            : null;

    private Known? KnownValue(LocalSymbol local, bool isNeeded)
    {
        if (locals.TryGetValue(local, out var known) && (known is not { IsTooCostly: true }))
        {
            return known;
        }

        if (known is not null && !isNeeded)
        {
            return null;
        }

        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(local, inner => KnownValue(inner, isNeeded));
        }

        known = local.Definition is BoundLiteral literal ? new Known(literal, []) : Closed(local.Definition!, isNeeded);
        if (known is { Value: not BoundLiteral } && local.Type.IsNumber())
        {
            known = Run(known, isNeeded) is { } value ? new Known(value, []) : null;
        }

        // Otherwise each of a long list of tuples would be computed from the start of the list.
        if (known is { Value: BoundConstruct small, Needs.Count: > 0 }
            && small.Members.All(member => member.Type.IsNumber()))
        {
            var values = small.Members.Select(member => Evaluate(member, isNeeded)).OfType<BoundExpression>().ToList();
            known = values.Count == small.Members.Count
                ? new Known(new BoundConstruct(small.Type, values, small.Span) { Case = small.Case }, [])
                : known;
        }

        // A glance that fails does not settle the matter, since a larger budget may do.
        locals[local] = known ?? (isNeeded ? null : Known.TooCostly);
        return known;
    }

    /// <summary>An expression that can be run, given the locals that it needs.</summary>
    private sealed class Known(BoundExpression value, IReadOnlyCollection<LocalSymbol> needs)
    {
        public static Known TooCostly { get; } = new(new BoundError(default), []);

        public BoundExpression Value { get; } = value;

        public IReadOnlyCollection<LocalSymbol> Needs { get; } = needs;

        public bool IsTooCostly => this == TooCostly;
    }
}
