using Winter.Il;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>Calls the scalar code of a function whose types the host does not know in advance.</summary>
internal sealed class BoxedCall(ProgramScope scope, FunctionSymbol function)
{
    /// <summary>The interpreter does about this much in the time that the JIT takes for a small function.</summary>
    private const int InterpretedWork = 10_000;

    /// <summary>And much more than this in the time that each instruction adds to the passes and the JIT.</summary>
    private const int InterpretedWorkPerInstruction = 16;

    private readonly ValueSource source = new(scope.Limits, function.Span);
    private Entry? plain;
    private Entry? cancellable;
    private bool? mayLend;

    private delegate Datum[] Entry(Datum[] arguments, ref RunState state);

    /// <summary>
    /// Whether the next call tries the interpreter first, which answers a short one long before the JIT could. Only
    /// the first call does, since a second suggests that many will follow.
    /// </summary>
    public bool MayInterpret { get; set; }

    private Marshaller Result =>
        field ??= Marshallers.Shared(function.ReturnType, NaturalTypes.InClr(function.ReturnType), Direction.ToHost)!;

    /// <summary>Calls it with the host's values, and gives the result as the .NET type that is most like it.</summary>
    public object? Invoke(CallArguments arguments)
    {
        mayLend ??= !function.Type.Parameters.All(type => type is PrimitiveType)
            && scope.Compiling(IsLendingSafe, arguments.Cancellation);
        var leaves = arguments.ToLeaves(function.Name, function.Parameters, mayLend.Value, scope.Limits);
        return Call(leaves, arguments.Context, Result, arguments.Cancellation);
    }

    public WinterValue Run(CallArguments arguments)
    {
        var leaves = arguments.ToLeaves(function.Name, function.Parameters, mayLend: false, scope.Limits);
        return Run(leaves, arguments.Context, arguments.Cancellation);
    }

    public WinterValue Run(Datum[] leaves, object? context, CancellationToken cancellation) =>
        new(function.ReturnType, (Datum[])Call(leaves, context, result: null, cancellation)!, source);

    /// <summary>Gives the leaves of the result, unless there is a marshaller for it.</summary>
    private object? Call(Datum[] leaves, object? context, Marshaller? result, CancellationToken cancellation)
    {
        bool mustPoll = cancellation.CanBeCanceled || Activation.IsNested;
        var entry = (mustPoll ? cancellable : plain) ?? Compile(leaves, mustPoll, cancellation);
        RunState.Start(out var state, scope.Limits, ref CallArguments.Locate(ref context), cancellation);
        using var activation = Activation.Begin(ref state, given: null, source.Site);
        try
        {
            leaves = entry(leaves, ref state);
            return result is null ? leaves : result.Export(leaves, ref state, source.Site);
        }
        catch (Exception thrown) when (activation.Note(thrown))
        {
            throw;
        }
    }

    private bool IsLendingSafe() => Lending.IsSafe(scope.Entry(function, VectorLayout.Registers), Result);

    private Entry Compile(Datum[] leaves, bool mustPoll, CancellationToken cancellation) => scope.Compiling(
        () => MayInterpret && Interpret(leaves) is { } results ? (_, ref _) => results
            : mustPoll ? cancellable = Emit(canBeCancelled: true)
            : plain = Emit(canBeCancelled: false),
        cancellation);

    /// <summary>Gives null if the call is long, faults, or needs what only compiled code has.</summary>
    private Datum[]? Interpret(Datum[] leaves)
    {
        MayInterpret = false;
        if (!scope.Limits.AreNone
            || !function.Type.Parameters.Append(function.ReturnType).All(Members.IsPortable))
        {
            return null;
        }

        var entry = scope.Entry(function, VectorLayout.Split);
        long size = CallGraph.Components(entry, callee => callee.Inlining is Inlining.Shared or Inlining.SharedNever)
            .Sum(component => component.Sum(member => (long)member.Body.Size));
        long work = InterpretedWork + (InterpretedWorkPerInstruction * size);
        return Interpreter.TryEvaluate(entry, leaves, work, out var results) ? results : null;
    }

    private Entry Emit(bool canBeCancelled)
    {
        var prepared = scope.Prepare(function, hasContext: true, canBeCancelled);
        var il = new DynamicMethodWriter(function.Name, typeof(Datum[]), typeof(Datum[]), Signatures.StateType);
        var results = new ScalarEmitter(il, prepared, il.Argument(1), new ScalarCompiler())
            .Inline(DatumCode.Read(il.Argument(0), prepared.ParameterTypes));
        il.Return(DatumCode.Pack(il, prepared.ResultTypes, results));
        return il.Method.CreateDelegate<Entry>();
    }
}
