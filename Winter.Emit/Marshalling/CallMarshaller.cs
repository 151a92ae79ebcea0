using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Marshalling;

/// <summary>Emits the calls, in either direction, of a function whose Winter type matches a .NET signature.</summary>
internal sealed record CallMarshaller(HostSignature Signature, Marshaller[] Arguments, Marshaller Result)
{
    /// <summary>The exception that a handler or a filter finds on the stack.</summary>
    private static readonly Code Thrown = new(typeof(object), [], null);

    public IrType[] ArgumentLeaves => [.. Arguments.SelectMany(argument => argument.Leaves)];

    public bool NeedsState => Result.NeedsState || Arguments.Any(argument => argument.NeedsState);

    /// <summary>Whether the arguments that the host receives may go on referring to their leaves.</summary>
    public bool MayKeepArguments => Arguments.Any(argument => argument.KeepsLeaves);

    /// <summary>Starts a method that the host will call through a delegate, closed over a first argument.</summary>
    public DynamicMethodWriter NewEntry(string name, Type closedOver) =>
        new(name, Signature.Result, [closedOver, .. Signature.Parameters]);

    /// <summary>Writes the rest of such a method: it runs a prepared function on the arguments.</summary>
    public void CallWinter(Crossing crossing, IrFunction function)
    {
        var arguments = ReadArguments(crossing, function);
        new ScalarEmitter(crossing.Il, function, crossing.State, new ScalarCompiler())
            .InlineAndReturn(arguments, results => Result.FromLeaves(crossing, results));
    }

    /// <summary>Does the same for a call that other calls may borrow from, or that may borrow itself.</summary>
    /// <param name="crossing">The method, its state and the site.</param>
    /// <param name="function">The function.</param>
    /// <param name="activation">The address of the <see cref="Activation"/>.</param>
    /// <param name="first">Writes what comes first, and gives any leaves that go before the arguments.</param>
    public void CallWinter(Crossing crossing, IrFunction function, Code activation, Func<Code[]> first)
    {
        var il = crossing.Il;
        var result = il.Locals.Take(Signature.Result);
        il.Generator.BeginExceptionBlock();
        il.Generator.BeginExceptionBlock();
        Code[] arguments = [.. first(), .. ReadArguments(crossing, function)];
        var results = new ScalarEmitter(il, function, crossing.State, new ScalarCompiler()).Inline(arguments);
        il.Assign(result, Result.FromLeaves(crossing, results));
        il.Generator.BeginExceptFilterBlock();
        il.Do(activation.Call(nameof(Activation.Note), il.Save(Thrown)));
        il.Generator.BeginCatchBlock(null);
        il.Throw(Thrown);
        il.Generator.EndExceptionBlock();
        il.Generator.BeginFinallyBlock();
        il.Do(activation.Call(nameof(Activation.Dispose)));
        il.Generator.EndExceptionBlock();
        il.Return(result);
    }

    /// <summary>
    /// Writes the whole of a method that calls the host and returns the bundle of the results. An exception on the way
    /// becomes a fault at the site of the crossing.
    /// </summary>
    /// <param name="crossing">The method, its state and the site.</param>
    /// <param name="name">What to call the host's function in a fault.</param>
    /// <param name="leaves">The leaves of the arguments.</param>
    /// <param name="invoke">Gives the call, from all of the signature's parameters.</param>
    public void CallHost(Crossing crossing, string name, Code[] leaves, Func<Code[], Code> invoke)
    {
        Activation.MayNest = true;
        var (il, state) = (crossing.Il, crossing.State!);
        var results = il.Locals.Take(Bundle.TypeOf(Result.Leaves));
        var named = ObjectCode.Text(name);
        var context = Signature.HasContext ? ReadContext(crossing, named) : null;
        il.Do(state.Call(nameof(RunState.BeforeHostCall), crossing.Site()));
        if (MayKeepArguments)
        {
            crossing = crossing with { Loan = il.Save(state.Call(nameof(RunState.Lend))) };
        }

        var (thrown, failed) = (il.Locals.Take(typeof(object)), il.NewLabel());
        il.Generator.BeginExceptionBlock();
        var value = il.Save(invoke(Parameters(crossing, context, leaves)));
        il.Assign(results, ObjectCode.Pack(il, Result.Leaves, Result.ToLeaves(crossing, value)));

        // A handler runs on top of the frames that threw. So throwing from there would take more stack at each of many
        // nested callbacks, until there was none.
        il.Generator.BeginCatchBlock(typeof(object));
        il.Assign(thrown, Thrown);
        il.Generator.Emit(OpCodes.Leave, failed);
        il.Generator.EndExceptionBlock();
        il.Do(state.Call(nameof(RunState.AfterHostCall), crossing.Site()));
        if (Signature.HasToken)
        {
            var token = state.FieldAddress(nameof(RunState.Cancellation));
            il.Do(token.Call(nameof(CancellationToken.ThrowIfCancellationRequested)));
        }

        il.Return(results);
        il.Mark(failed);
        il.Throw(Code.Call(typeof(HostFaults), nameof(HostFaults.Threw), thrown, state, named, crossing.Site()));
    }

    private Code[] ReadArguments(Crossing crossing, IrFunction function) =>
        (crossing with { MayLend = Lending.IsSafe(function, Result) })
        .TakeIn([.. Arguments.Zip(Signature.ReadArguments(crossing.Il))]);

    private Local ReadContext(Crossing crossing, Code name)
    {
        Type[] type = [HostSignature.ValueType(Signature.Parameters[0])];
        return crossing.Il.Save(
            Code.Call(typeof(HostFaults), nameof(HostFaults.Context), type, crossing.State!, name, crossing.Site()));
    }

    private Code[] Parameters(Crossing crossing, Code? context, Code[] leaves)
    {
        List<Code> all = [];
        if (context is not null)
        {
            all.Add(Signature.Parameters[0].IsByRef ? context : context.Read(Signature.Parameters[0]));
        }

        var split = Members.Split(leaves, Arguments.Select(argument => argument.Leaves));
        foreach (var (marshaller, own) in Arguments.Zip(split))
        {
            var argument = crossing.Il.Save(marshaller.FromLeaves(crossing, own));
            all.Add(Signature.Parameters[all.Count].IsByRef ? argument.Address : argument);
        }

        return Signature.HasToken ? [.. all, crossing.State!.Field(nameof(RunState.Cancellation))] : [.. all];
    }
}
