using System.Collections.Immutable;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>
/// The calls of <c>min</c> and <c>max</c> in one function that take a reduction's state on to its next step, as in
/// <c>loop m = 0.0 for x in xs : max(m, x)</c>. These pass over a NaN. The plain ones give their second operand, and so
/// would forget all that came before it.
/// </summary>
internal sealed class RunningExtremes
{
    private HashSet<BoundIntrinsic>? extremes;

    /// <summary>A callee that has such calls is lowered again, since its other callers are not reductions.</summary>
    private Dictionary<BoundCall, FunctionSymbol>? copies;

    /// <summary>One copy for each call, shared with the copies, of which recursion would make no end.</summary>
    private Dictionary<BoundCall, FunctionSymbol>? family;

    /// <summary>Those of a function that is about to be lowered. Its loops add their own.</summary>
    public static RunningExtremes For(GlobalSymbol symbol)
    {
        var running = LoweredSymbol.Of(symbol).Running ?? new();
        if (symbol is FunctionSymbol { Body: { } body } function)
        {
            running.FindInRecursion(function.Parameters, body);
        }

        return running;
    }

    /// <summary>What a reduce kernel should call to combine two results with a function.</summary>
    public static FunctionSymbol Combining(FunctionSymbol function)
    {
        var copy = Copy(function);
        bool hasAny = function.Body is { } body && new Search(Of(copy), function.Parameters).Run(body, []);
        return hasAny ? copy : function;
    }

    public void Find(BoundLoop loop) => new Search(this, [loop.State]).Run(loop.Next, []);

    public void Find(BoundIterate iterate) => new Search(this, [iterate.State]).Run(iterate.Body, [0]);

    public bool Includes(BoundIntrinsic call) => extremes?.Contains(call) == true;

    public FunctionSymbol CalleeOf(BoundCall call) => copies?.GetValueOrDefault(call) ?? call.Function;

    private static RunningExtremes Of(FunctionSymbol copy) => LoweredSymbol.Of(copy).Running!;

    private static FunctionSymbol Copy(FunctionSymbol source) => new(source.Name, source.Parameters, source.Span)
    {
        ReturnType = source.ReturnType,
        Body = source.Body,
        NoInline = source.NoInline,
        NoInlineOnGpu = source.NoInlineOnGpu,
        IsLibrary = source.IsLibrary,
        Lowered = new LoweredSymbol { Running = new() },
    };

    /// <summary>Where a function calls itself, each parameter is a state, and so is the result.</summary>
    private void FindInRecursion(IReadOnlyList<LocalSymbol> parameters, BoundExpression body)
    {
        List<BoundLet> lets = [];
        List<BoundCall> calls = [];
        for (var rest = new Stack<BoundExpression>([body]); rest.TryPop(out var node);)
        {
            if (node is BoundLet let)
            {
                lets.Add(let);
            }
            else if (node is BoundCall call && call.Function.Body == body)
            {
                calls.Add(call);
            }

            var children = node.Children;
            for (int i = 0; i < children.Count; i++)
            {
                rest.Push(children[i]);
            }
        }

        if (calls.Count > 0)
        {
            var frame = new Frame(null, null);
            Search.Define(lets.SelectMany(let => let.Bindings).Select(each => (each.Local, each.Value)), frame, frame);
            new Search(this, [], body).Run(body, [], frame);
            foreach (var (parameter, argument) in calls.SelectMany(call => parameters.Zip(call.Arguments)))
            {
                new Search(this, [parameter]).Run(argument, [], frame);
            }
        }
    }

    private RunningExtremes Inside(BoundCall call)
    {
        if (!(family ??= []).TryGetValue(call, out var copy))
        {
            copy = family[call] = Copy(call.Function);
            Of(copy).family = family;
        }

        return Of((copies ??= [])[call] = copy);
    }

    /// <summary>A body that the search has entered, with what each of its locals stands for.</summary>
    private sealed class Frame(BoundCall? call, Frame? caller)
    {
        public Dictionary<LocalSymbol, (BoundExpression Value, Frame Frame)> Locals { get; } = [];

        public bool IsIn(FunctionSymbol function) => call?.Function == function || caller?.IsIn(function) == true;

        public RunningExtremes From(RunningExtremes root) => call is null ? root : caller!.From(root).Inside(call);
    }

    /// <summary>Which value the search is following back from the next state.</summary>
    /// <param name="Frame">Where the expression in hand stands.</param>
    /// <param name="Member">The way from that expression to the value, outermost member first.</param>
    /// <param name="Home">The way from the next state to the value.</param>
    /// <param name="Extreme">The one of <c>min</c> and <c>max</c> that it has passed through, if any.</param>
    /// <param name="Depth">How many expressions lie behind.</param>
    private readonly record struct Trail(
        Frame Frame, ImmutableStack<int> Member, ImmutableList<int> Home, Intrinsic? Extreme, int Depth);

    /// <summary>Follows each part of the next state back, to see if it comes from that part of the last.</summary>
    /// <param name="root">Where to note what is found.</param>
    /// <param name="states">The locals that hold the last state.</param>
    /// <param name="recursive">The body of a function whose calls give the last state.</param>
    private sealed class Search(
        RunningExtremes root, IReadOnlyList<LocalSymbol> states, BoundExpression? recursive = null)
    {
        private const int MaxDepth = 200;

        /// <summary>Shared values can be reached in exponentially many ways.</summary>
        private const int MaxVisits = 1 << 13;

        private int visits;
        private bool hasFound;

        public bool Run(BoundExpression next, ImmutableStack<int> member, Frame? frame = null)
        {
            Carries(next, new Trail(frame ?? new Frame(null, null), member, [], null, 0));
            return hasFound;
        }

        public static void Define(IEnumerable<(LocalSymbol, BoundExpression)> values, Frame frame, Frame valueFrame)
        {
            foreach (var (local, value) in values)
            {
                frame.Locals[local] = (value, valueFrame);
            }
        }

        private bool Carries(BoundExpression expression, Trail trail)
        {
            trail = trail with { Depth = trail.Depth + 1 };
            if (trail.Depth > MaxDepth || ++visits > MaxVisits)
            {
                return false;
            }

            switch (expression)
            {
                case BoundLocal { Local: var local } when trail.Frame.Locals.TryGetValue(local, out var meaning):
                    return Carries(meaning.Value, trail with { Frame = meaning.Frame });
                case BoundLocal { Local: var local }:
                    return states.Contains(local) && trail.Member.SequenceEqual(trail.Home);
                case BoundLet let:
                    Define(let.Bindings.Select(binding => (binding.Local, binding.Value)), trail.Frame, trail.Frame);
                    return Carries(let.Body, trail);
                case BoundMap map:
                    Define(map.Generators.Select(each => (each.Item, each.Source)), trail.Frame, trail.Frame);
                    return Carries(map.Body, trail);
                case BoundCall { Function.Body: { } body } when body == recursive:
                    return trail.Member.SequenceEqual(trail.Home);
                case BoundCall { Function: { Body: { } body } callee } call when !trail.Frame.IsIn(callee):
                    var inner = new Frame(call, trail.Frame);
                    Define(callee.Parameters.Zip(call.Arguments), inner, trail.Frame);
                    return Carries(body, trail with { Frame = inner });
                case BoundIf branch:
                    return AnyCarries([branch.Then, branch.Else], trail);
                case BoundMatch match:
                    return AnyCarries(match.Arms.Select(arm => arm.Value), trail);
                case BoundMember member:
                    return Carries(member.Target, trail with { Member = trail.Member.Push(member.Index) });
                case BoundConstruct { Type: not DataType } whole when trail.Member.IsEmpty:
                    return whole.Members.Index()
                        .Select(part => Carries(part.Item, trail with { Home = trail.Home.Add(part.Index) }))
                        .ToList()
                        .Contains(true);
                case BoundConstruct { Type: StructType or TupleType or VectorType } whole:
                    return whole.Members.ElementAtOrDefault(trail.Member.Peek()) is { } chosen
                        && Carries(chosen, trail with { Member = trail.Member.Pop() });
                case BoundIntrinsic { Intrinsic: Intrinsic.Index, Arguments: [var elements, _] }:
                    return Carries(elements, trail);
                case BoundIntrinsic { Intrinsic: Intrinsic.Update, Arguments: [var elements, _, var element] }:
                    return AnyCarries([elements, element], trail);
                case BoundIntrinsic { Intrinsic: (Intrinsic.Min or Intrinsic.Max) and var extreme } call
                    when ((call.Type as VectorType)?.Element ?? call.Type) is PrimitiveType { IsFloating: true }
                        && (trail.Extreme ?? extreme) == extreme
                        && AnyCarries(call.Arguments, trail with { Extreme = extreme }):
                    (trail.Frame.From(root).extremes ??= []).Add(call);
                    return hasFound = true;
                default:
                    return false;
            }
        }

        /// <summary>Looks at them all, since each may have calls to be found.</summary>
        private bool AnyCarries(IEnumerable<BoundExpression> expressions, Trail trail) =>
            expressions.Select(expression => Carries(expression, trail)).ToList().Contains(true);
    }
}
