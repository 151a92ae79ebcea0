using System.Reflection;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Marshalling;

/// <summary>A function of the host's, with a Winter type. Its code is emitted when a program first calls it.</summary>
internal sealed class HostMethod(HostDefinition definition, FunctionType type, CallMarshaller call)
    : CompiledHostFunction(
        definition.Name,
        call.ArgumentLeaves,
        call.Result.Leaves,
        definition.IsPure && CanBeInterpreted(type),
        definition.Cost)
{
    /// <summary>
    /// A pure function may call the program, whose compiler folds the same call again, on fresh stacks without end.
    /// </summary>
    private const int MaxNestedFolds = 4;

    [ThreadStatic]
    private static int nestedFolds;

    private Interpreted? interpreted;

    private delegate Datum[] Interpreted(Datum[] arguments, ref RunState state, FaultSite site);

    public bool NeedsContext => definition.Signature.HasContext;

    public bool MayKeepArguments => call.MayKeepArguments;

    public override MethodInfo Thunk => field ??= EmitThunk();

    public override Datum[] Invoke(ReadOnlySpan<Datum> arguments, TextSpan site)
    {
        interpreted ??= CanBeInterpreted(type)
            ? EmitInterpreted()
            : throw new NotSupportedException($"The interpreter cannot hand its boxes and closures to '{Name}'.");
        RunState.Start(out var state, RunLimits.None);
        try
        {
            return ++nestedFolds > MaxNestedFolds
                ? throw WinterRuntimeException.For(FaultKind.StackOverflow, site)
                : interpreted(arguments.ToArray(), ref state, new FaultSite(FaultKind.HostFunction, site));
        }
        finally
        {
            nestedFolds--;
        }
    }

    private static bool CanBeInterpreted(FunctionType type) => type.Components.All(Members.IsPortable);

    private DynamicMethod EmitThunk()
    {
        var il = new DynamicMethodWriter(
            Name,
            Bundle.TypeOf(ResultTypes),
            [Signatures.StateType, typeof(FaultSite), .. ParameterTypes.Select(ClrTypes.Of)]);
        Code[] target = definition.Target is null ? [] : [il.Embed(definition.Target)];
        call.CallHost(
            new Crossing(il, il.Argument(0), () => il.Argument(1)),
            $"function '{Name}'",
            [.. Enumerable.Range(2, ParameterTypes.Length).Select(il.Argument)],
            parameters => Code.Call(definition.Method, [.. target, .. parameters]));
        return il.Method;
    }

    private Interpreted EmitInterpreted()
    {
        var il = ObjectCode.NewMethod<Interpreted>(Name);
        var results = Code.Call(
            Thunk, [il.Argument(1), il.Argument(2), .. DatumCode.Read(il.Argument(0), ParameterTypes)]);
        il.Return(DatumCode.Pack(il, ResultTypes, Bundle.Unpack(il, results, ResultTypes.Length)));
        return il.Method.CreateDelegate<Interpreted>();
    }
}
