using System.Reflection.Emit;
using Winter.Il;
using Winter.Lowering;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>A function value, as a delegate.</summary>
internal sealed class DelegateMarshaller(FunctionType type, Type clrType, CallMarshaller call)
    : Marshaller(AtomLayout.Closure, clrType)
{
    public override bool KeepsLeaves => true;

    /// <summary>The code of every closure that stands for a delegate of this type.</summary>
    private Delegate ClosureCode => field ??= EmitClosureCode();

    /// <summary>The method of every delegate of this type that stands for a closure.</summary>
    private DynamicMethod Entry => field ??= EmitEntry();

    /// <summary>
    /// A closure that comes back from the host is itself again, and so spends the budgets of its caller.
    /// </summary>
    public object ToClosure(Delegate function, FaultSite site) =>
        function is { HasSingleTarget: true, Target: EscapedClosure escaped } && escaped.Type == type
            ? escaped.Closure
            : new Closure<(Delegate, FaultSite)>(ClosureCode, (function, site));

    public Delegate ToDelegate(object closure, Loan? loan, ref RunState state, FaultSite site) =>
        Entry.CreateDelegate(ClrType, new EscapedClosure(closure, type, state.Limits ?? RunLimits.None, site, loan));

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        // What is compiled now takes none of a call's time.
        _ = ClosureCode;
        var il = crossing.Il;
        return [il.Save(il.Embed(this).Call(nameof(ToClosure), il.NotNull(value), crossing.Site()))];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        Jit.Compile(Entry);
        var loan = crossing.Loan ?? Code.Null(typeof(Loan));
        return crossing.Il.Embed(this)
            .Call(nameof(ToDelegate), leaves[0], loan, crossing.State!, crossing.Site())
            .As(ClrType);
    }

    private Delegate EmitClosureCode()
    {
        var (arguments, results) = (call.ArgumentLeaves, call.Result.Leaves);
        Type[] parameters = [typeof(object), typeof(Closure), Signatures.StateType, Bundle.TypeOf(arguments)];
        var il = new DynamicMethodWriter(ClrType.Name, Bundle.TypeOf(results), parameters);
        var self = il.Argument(1).As(typeof(Closure<(Delegate, FaultSite)>));
        var captures = Bundle.UnpackAt(self.FieldAddress(nameof(Closure<>.Captures)), 2);
        call.CallHost(
            new Crossing(il, il.Argument(2), () => captures[1]).FromHeap,
            ClrNames.Of(ClrType),
            Bundle.Unpack(il, il.Argument(3), arguments.Length),
            values => captures[0].As(ClrType).Call(nameof(Action.Invoke), values));
        return il.Method.CreateDelegate(Signatures.ClosureCodeType(arguments, results), this);
    }

    private DynamicMethod EmitEntry()
    {
        var il = call.NewEntry(ClrType.Name, typeof(EscapedClosure));
        var escaped = il.Argument(0);
        var activation = il.Save(escaped.Call(
            nameof(EscapedClosure.Begin), il.Blank(typeof(RunState)).Address, call.Signature.ReadToken(il)));
        var state = il.Save(activation.Address.Call($"get_{nameof(Activation.State)}"));
        call.CallWinter(
            new Crossing(il, state, () => escaped.Call($"get_{nameof(EscapedClosure.Site)}")),
            Pipeline.For(Target.Scalar).Run(EntryPoint.ForClosure(type, default)),
            activation.Address,
            () =>
            {
                il.Do(escaped.Call(nameof(EscapedClosure.GuardStack), state));
                return [escaped.Call($"get_{nameof(EscapedClosure.Closure)}")];
            });
        return il.Method;
    }
}
