using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Marshalling;

/// <summary>Emits the calls, in either direction, of a function whose Winter type matches a .NET signature.</summary>
internal sealed record CallMarshaller(HostSignature Signature, Marshaller[] Arguments, Marshaller Result)
{
    public IrType[] ArgumentLeaves => [.. Arguments.SelectMany(argument => argument.Leaves)];

    /// <summary>Whether there is nothing to allocate and nothing to check.</summary>
    public bool IsPlain => Result.IsPlain && Arguments.All(argument => argument.IsPlain);

    /// <summary>Whether the arguments that the host receives may go on referring to their leaves.</summary>
    public bool MayKeepArguments => Arguments.Any(argument => argument.KeepsLeaves);

    /// <summary>Starts a method that the host will call through a delegate, closed over a first argument.</summary>
    public DynamicMethodWriter NewEntry(string name, Type closedOver) =>
        new(name, Signature.Result, [closedOver, .. Signature.Parameters]);

    /// <summary>
    /// Writes the rest of such a method: it runs a prepared function, on any leaves of its own and the arguments.
    /// </summary>
    public void CallWinter(Crossing crossing, IrFunction function, params Code[] first)
    {
        var il = crossing.Il;
        List<Code> leaves = [.. first];
        var inward = crossing with { MayLend = Lending.IsSafe(function, Result) };
        foreach (var (marshaller, argument) in Arguments.Zip(Signature.ReadArguments(il)))
        {
            leaves.AddRange(marshaller.ToLeaves(inward, argument));
        }

        new ScalarEmitter(il, function, crossing.State, new ScalarCompiler())
            .InlineAndReturn([.. leaves], results => Result.FromLeaves(crossing, results));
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
        var (il, state) = (crossing.Il, crossing.State!);
        var results = il.Locals.Take(Bundle.TypeOf(Result.Leaves));
        var named = ObjectCode.Text(name);
        var context = Signature.HasContext ? ReadContext(crossing, named) : null;
        il.Do(state.Call(nameof(RunState.BeforeHostCall), crossing.Site()));
        if (MayKeepArguments)
        {
            crossing = crossing with { Loan = il.Save(Code.New(typeof(Loan), state)) };
        }

        il.Generator.BeginExceptionBlock();
        var value = il.Save(invoke(Parameters(crossing, context, leaves)));
        il.Assign(results, ObjectCode.Pack(il, Result.Leaves, Result.ToLeaves(crossing, value)));

        // A filter lets a fault pass through nested callbacks without being thrown again, which would take more stack
        // each time.
        var thrown = new Code(typeof(object), [], null);
        il.Generator.BeginExceptFilterBlock();
        il.Do(Code.Call(typeof(HostFaults), nameof(HostFaults.IsHosts), thrown, state));
        il.Generator.BeginCatchBlock(null);
        il.Throw(Code.Call(typeof(HostFaults), nameof(HostFaults.Threw), thrown, named, crossing.Site()));
        if (crossing.Loan is { } loan)
        {
            il.Generator.BeginFinallyBlock();
            il.Do(loan.Call(nameof(Loan.End)));
        }

        il.Generator.EndExceptionBlock();
        il.Return(results);
    }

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
