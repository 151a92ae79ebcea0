using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Hosting;

/// <summary>Compiles a function to one method that has the signature of the host's delegate.</summary>
internal static class DelegateFactory
{
    public static Delegate Create(ProgramScope scope, string name, Type type)
    {
        var signature = HostSignature.OfDelegate(type)
            ?? throw new ArgumentException($"{ClrNames.Of(type)} must be a delegate type with no out parameter.");
        var request = new FunctionRequest(scope, name, () => Describe(type, signature));
        var (function, call) = Match(request, signature)
            ?? Match(request, signature.WithContext(scope.ContextType))
            ?? throw request.Failure();
        return Create(scope, function, call, type);
    }

    public static Delegate Create(ProgramScope scope, FunctionSymbol function, CallMarshaller call, Type type)
    {
        var (name, signature) = (function.Name, call.Signature);
        var prepared = scope.Prepare(function, call.Signature.HasContext, signature.HasToken);

        // Without a host, only a deadline or a token could be borrowed, and only code that polls has a use for those.
        bool polls = scope.Limits.Timeout is not null || signature.HasToken;
        bool mayBorrow = polls
            || (!scope.Limits.AreNone && (scope.Options.Host ?? (object?)scope.Options.Library) is not null);
        var entry = new Entry(name, type, call, scope.Limits, function.Span);
        var watched = polls || !CallGraph.MayTakeAnyTime(prepared)
            ? null
            : new WatchedEntry(entry, scope.Entry(function, VectorLayout.Registers, call.Signature.HasContext));
        return Emit(entry, prepared, mayBorrow, watched);
    }

    private static Delegate Emit(Entry entry, IrFunction prepared, bool mayBorrow, WatchedEntry? watched)
    {
        var (call, signature) = (entry.Call, entry.Call.Signature);
        var il = call.NewEntry(entry.Name, typeof(RunLimits));
        if (watched is not null)
        {
            il.If(Code.Call(typeof(Activation), $"get_{nameof(Activation.IsWatched)}"), () => il.Return(
                il.Embed(watched).Call(nameof(WatchedEntry.Get)).As(entry.Type)
                    .Call(nameof(Action.Invoke), il.Arguments[1..])));
        }

        Code? state = null;
        if (Signatures.NeedsState(prepared) || call.NeedsState || signature.HasToken)
        {
            state = il.Locals.Take(typeof(RunState)).Address;
            var (limits, context, token) = (il.Argument(0), signature.LocateContext(il), signature.ReadToken(il));
            il.Do(Code.Call(typeof(RunState), nameof(RunState.Start), state, limits, context, token));
        }

        var crossing = new Crossing(il, state, entry.Span);
        if (state is not null && (mayBorrow || MayCallHost(prepared, call)))
        {
            var begin = Code.Call(
                typeof(Activation), nameof(Activation.Begin), state, Code.Null(typeof(Loan)), crossing.Site());
            call.CallWinter(crossing, prepared, il.Save(begin).Address, () => []);
        }
        else
        {
            call.CallWinter(crossing, prepared);
        }

        return il.Method.CreateDelegate(entry.Type, entry.Limits);
    }

    private static bool MayCallHost(IrFunction function, CallMarshaller call) =>
        CallGraph.Reachable(function).Any(reached => reached.Body.RunsHostCode)
        || (call.MayKeepArguments && function.Summary.Effects.HasFlag(Effects.CallsImpureHost));

    private static (FunctionSymbol, CallMarshaller)? Match(FunctionRequest request, HostSignature? signature)
    {
        if (signature is null)
        {
            return null;
        }

        var natural = Array.ConvertAll(signature.Arguments, NaturalTypes.InWinter);
        var found = request.Find(natural, function => CallOf(function) is not null);
        return found is null ? null : (found, CallOf(found)!);

        CallMarshaller? CallOf(FunctionSymbol function) =>
            Marshallers.ForCall(function.Type, signature, Direction.ToHost);
    }

    /// <summary>The name of a <c>Func</c> shows its signature, and that of any other delegate does not.</summary>
    private static string Describe(Type type, HostSignature signature) =>
        ClrNames.Of(type) + (type.Namespace == nameof(System) ? "" : signature);

    private sealed record Entry(string Name, Type Type, CallMarshaller Call, RunLimits Limits, TextSpan Span);

    /// <summary>
    /// A version that polls, for a delegate that has no checks of its own. It is made if a host function ever calls the
    /// delegate for a call that may be stopped.
    /// </summary>
    private sealed class WatchedEntry(Entry entry, IrFunction lowered)
    {
        private Delegate? made;

        public Delegate Get() =>
            made ??= Activation.Compile(cancellation => entry.Limits.Compiling(entry.Span, Make, cancellation));

        private Delegate Make()
        {
            var pipeline = Pipeline.For(Target.Scalar, entry.Limits.MeteringFor(canBeCancelled: true));
            return Emit(entry, pipeline.Run(lowered), mayBorrow: true, watched: null);
        }
    }
}
