using Winter.Il;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>Calls the scalar code of a function whose types the host does not know in advance.</summary>
internal sealed class BoxedCall(ProgramScope scope, FunctionSymbol function)
{
    private readonly ValueSource source = new(scope.Limits, function.Span);
    private Entry? plain;
    private Entry? cancellable;

    private delegate Datum[] Entry(Datum[] arguments, ref RunState state);

    private Marshaller Result =>
        field ??= Marshallers.Shared(function.ReturnType, NaturalTypes.InClr(function.ReturnType))!;

    /// <summary>Calls it with the host's values, and gives the result as the .NET type that is most like it.</summary>
    public object? Invoke(CallArguments arguments)
    {
        var leaves = arguments.ToLeaves(function.Name, function.Parameters, mayLend: !Result.KeepsLeaves);
        var (entry, context) = (EntryFor(arguments.Cancellation), arguments.Context);
        RunState.Start(out var state, scope.Limits, ref CallArguments.Locate(ref context), arguments.Cancellation);
        return Result.Export(entry(leaves, ref state), ref state, source.Site);
    }

    public WinterValue Run(CallArguments arguments)
    {
        var leaves = arguments.ToLeaves(function.Name, function.Parameters, mayLend: false);
        return Run(leaves, arguments.Context, arguments.Cancellation);
    }

    public WinterValue Run(Datum[] leaves, object? context, CancellationToken cancellation)
    {
        var entry = EntryFor(cancellation);
        RunState.Start(out var state, scope.Limits, ref CallArguments.Locate(ref context), cancellation);
        return Hold(entry(leaves, ref state));
    }

    public WinterValue Hold(Datum[] results) => new(function.ReturnType, results, source);

    private Entry EntryFor(CancellationToken cancellation) =>
        cancellation.CanBeCanceled ? cancellable ??= Emit(canBeCancelled: true) : plain ??= Emit(canBeCancelled: false);

    private Entry Emit(bool canBeCancelled)
    {
        var prepared = scope.Prepare(function, hasContext: true, canBeCancelled);
        var il = new DynamicMethodWriter(function.Name, typeof(Datum[]), typeof(Datum[]), ScalarCompiler.StateType);
        var results = new ScalarEmitter(il, prepared, il.Argument(1), new ScalarCompiler())
            .Inline(DatumCode.Read(il.Argument(0), prepared.ParameterTypes));
        il.Return(DatumCode.Pack(il, prepared.ResultTypes, results));
        return il.Method.CreateDelegate<Entry>();
    }
}
