using Winter.Hosting;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Testing;

/// <summary>
/// The expression of a test, with the literal arguments of its calls made into parameters, so that constant folding
/// cannot stand in for a back end.
/// </summary>
internal sealed class TestCall
{
    private readonly List<LocalSymbol> parameters = [];
    private readonly List<Datum> arguments = [];

    /// <exception cref="WinterCompileException">The expression cannot be run.</exception>
    public TestCall(ProgramScope scope, FunctionSymbol expression)
    {
        Scope = scope;
        var body = Lift(expression.Body!);
        Function =
            new FunctionSymbol(expression.Name, parameters, expression.Span) { ReturnType = body.Type, Body = body };
        Entry = Scope.Entry(Function, VectorLayout.Split);
    }

    public ProgramScope Scope { get; }

    public FunctionSymbol Function { get; }

    /// <summary>The function from leaves to leaves, unoptimised.</summary>
    public IrFunction Entry { get; }

    /// <summary>The leaves of the literals.</summary>
    public Datum[] Arguments => [.. arguments];

    /// <exception cref="NotSupportedException">It calls a host function that only compiled code can.</exception>
    public WinterValue Interpret(CancellationToken cancellation)
    {
        var limits = Scope.Limits;
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timer.CancelAfter((int)Math.Min(limits.Timeout?.TotalMilliseconds ?? Timeout.Infinite, int.MaxValue));
        try
        {
            var budgets = new InterpreterLimits
            {
                Steps = limits.Steps ?? long.MaxValue,
                Bytes = limits.Bytes ?? long.MaxValue,
                Cancellation = timer.Token,
            };
            return Hold(Interpreter.Run(Entry, Arguments, budgets), ValueCodec.Interpreted);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw WinterRuntimeException.For(FaultKind.Timeout, Function.Span);
        }
    }

    public WinterValue RunScalar(CancellationToken cancellation) =>
        new BoxedCall(Scope, Function).Run(Arguments, context: null, cancellation);

    public WinterValue Hold(Datum[] results, ValueCodec codec) =>
        new(Function.ReturnType, results, new ValueSource(Scope.Limits, Function.Span) with { Codec = codec });

    private static bool IsLiteral(BoundExpression expression) => expression is BoundLiteral or BoundString
        || (expression is BoundConstruct or BoundRepeat && expression.Children.All(IsLiteral));

    private BoundExpression Lift(BoundExpression expression) => expression switch
    {
        _ when DeepRecursion.IsStackLow => expression,
        BoundCall call => new BoundCall(call.Function, [.. call.Arguments.Select(LiftArgument)], call.Span),
        BoundInvoke call => new BoundInvoke(Lift(call.Target), [.. call.Arguments.Select(LiftArgument)], call.Span),
        BoundMember member => new BoundMember(member.Type, Lift(member.Target), member.Index, member.Span),
        BoundIntrinsic other =>
            new BoundIntrinsic(other.Intrinsic, other.Type, [.. other.Arguments.Select(Lift)], other.Span),
        _ => expression,
    };

    private BoundExpression LiftArgument(BoundExpression argument)
    {
        if (!IsLiteral(argument) || !Members.IsPortable(argument.Type))
        {
            return Lift(argument);
        }

        var parameter = new LocalSymbol("argument", argument.Type, argument.Span);
        parameters.Add(parameter);
        arguments.AddRange(
            Interpreter.Run(Lowerer.Lower(new ConstantSymbol(parameter.Name, argument), VectorLayout.Split), []));
        return new BoundLocal(parameter, argument.Span);
    }
}
