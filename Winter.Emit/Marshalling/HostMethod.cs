using System.Reflection;
using System.Reflection.Emit;
using System.Text;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using Winter.Scalar;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Marshalling;

/// <summary>A function of the host's, with a Winter type. Its code is emitted when a program first calls it.</summary>
internal sealed class HostMethod(
    string name, FunctionType type, CallMarshaller call, bool isPure, long cost, HostMethod.Caller caller)
    : CompiledHostFunction(name, call.ArgumentLeaves, call.Result.Leaves, isPure && CanBeInterpreted(type), cost)
{
    /// <summary>
    /// A pure function may call the program, whose compiler folds the same call again, on fresh stacks without end.
    /// </summary>
    private const int MaxNestedFolds = 4;

    [ThreadStatic]
    private static int nestedFolds;

    private Interpreted? interpreted;

    /// <summary>Gives the code that runs the host's, from all of the signature's parameters.</summary>
    public delegate Code Caller(Crossing crossing, Code[] parameters);

    private delegate Datum[] Interpreted(Datum[] arguments, ref RunState state, FaultSite site);

    public bool NeedsContext => call.Signature.HasContext;

    public bool MayKeepArguments => call.MayKeepArguments;

    public override MethodInfo Thunk => field ??= EmitThunk();

    /// <summary>Whether the caller does no more than read a field of its one argument, which is an object.</summary>
    public bool ReadsField { get; init; }

    public override Func<DynamicMethodWriter, Func<Code>, Code[], Code[]>? InPlace =>
        ReadsField && call.Result is NumberMarshaller or ObjectMarshaller ? ReadField : null;

    public static bool IsText(string? value, string text) => (value ?? throw ObjectCode.NullError("string")) == text;

    /// <summary>
    /// Half of a surrogate pair crosses as U+FFFD, so text with that in it is compared after crossing.
    /// </summary>
    public override HostFunction? ComparedWith(IReadOnlyList<int> codePoints)
    {
        if (call.Result is not StringMarshaller || codePoints.Contains(Rune.ReplacementChar.Value))
        {
            return null;
        }

        string text = string.Concat(codePoints.Select(char.ConvertFromUtf32));
        var answer = new NumberMarshaller(PrimitiveType.Bool, typeof(bool));
        var test = new CallMarshaller(call.Signature with { Result = typeof(bool) }, call.Arguments, answer);
        return new HostMethod(Name, new(type.Parameters, PrimitiveType.Bool), test, IsPure, Cost, Compare)
        {
            ReadsField = ReadsField,
        };

        Code Compare(Crossing crossing, Code[] parameters) =>
            Code.Call(typeof(HostMethod), nameof(IsText), caller(crossing, parameters), ObjectCode.Text(text));
    }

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

    private Code[] ReadField(DynamicMethodWriter il, Func<Code> site, Code[] leaves)
    {
        var crossing = new Crossing(il, State: null, site);
        var owner = call.Arguments[0].FromLeaves(crossing, leaves);
        return call.Result.ToLeaves(crossing, il.Save(caller(crossing, [owner])));
    }

    private DynamicMethod EmitThunk()
    {
        var il = new DynamicMethodWriter(
            Name,
            Bundle.TypeOf(ResultTypes),
            [Signatures.StateType, typeof(FaultSite), .. ParameterTypes.Select(ClrTypes.Of)]);
        var crossing = new Crossing(il, il.Argument(0), () => il.Argument(1));
        call.CallHost(
            crossing,
            $"function '{Name}'",
            [.. Enumerable.Range(2, ParameterTypes.Length).Select(il.Argument)],
            parameters => caller(crossing, parameters));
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
