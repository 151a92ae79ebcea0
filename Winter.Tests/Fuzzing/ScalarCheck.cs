using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Tests.Fuzzing;

/// <summary>Compares the scalar back end with the interpreter.</summary>
internal sealed unsafe class ScalarCheck
{
    private const string BackEnd = "scalar code";

    private readonly IrFunction function;
    private readonly Thunk thunk;

    public ScalarCheck(IrFunction entry, Metering metering)
    {
        function = Pipeline.For(Target.Scalar, metering).Run(entry);
        var il = new DynamicMethodWriter("thunk", typeof(void), typeof(nint), Signatures.StateType);
        Code[] state = Signatures.NeedsState(function) ? [il.Argument(1)] : [];
        var arguments = function.ParameterTypes.Select((type, i) => Word(i).Read(type.ElementClrType));
        var call = Code.Call(new ScalarCompiler().MethodFor(function), [.. state, .. arguments]);
        foreach (var (i, result) in Bundle.Unpack(il, call, function.ResultTypes.Length).Index())
        {
            il.Do(Word(function.ParameterTypes.Length + i).Write(result));
        }

        il.Return();
        thunk = il.Method.CreateDelegate<Thunk>();

        Code Word(int index) => il.Argument(0).Offset(index * sizeof(ulong));
    }

    /// <summary>Calls the function with a word for each argument, and then one for each result.</summary>
    private delegate void Thunk(nint words, ref RunState state);

    public Finding? Run(Expectation call, Budgets budgets)
    {
        ulong[] words =
            [.. call.Arguments.Select(argument => argument.Bits), .. new ulong[function.ResultTypes.Length]];
        RunState.Start(out var state, budgets.Limits);
        try
        {
            fixed (ulong* start = words)
            {
                thunk((nint)start, ref state);
            }
        }
        catch (WinterRuntimeException fault)
        {
            return call.Judge(BackEnd, fault, budgets);
        }

        var results = function.ResultTypes.Zip(words[call.Arguments.Length..], Elements.Read);
        return call.Judge(BackEnd, [.. results], budgets);
    }
}
