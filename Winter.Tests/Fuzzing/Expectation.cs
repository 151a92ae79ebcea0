using System.Diagnostics.CodeAnalysis;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>What the interpreter made of one call of unoptimised code, and so what every back end must.</summary>
internal sealed record Expectation(
    IrFunction Function, Datum[] Arguments, Datum[] Results, WinterRuntimeException? Fault, Budgets Spent)
{
    /// <summary>
    /// The interpreter has room for more frames than a thread has. A call this short cannot fill either.
    /// </summary>
    private const long StepsToOverflow = 20_000;

    /// <summary>
    /// A few programs multiply their work through closures, and shrinking may take away what ends a loop.
    /// </summary>
    private static readonly InterpreterLimits Patience = new() { Work = 2_000_000, Bytes = 4 << 20 };

    public bool IsTooDear => Fault?.Kind is FaultKind.StepLimit or FaultKind.AllocationLimit or FaultKind.StackOverflow;

    public static Expectation Of(IrFunction function, Datum[] arguments, InterpreterLimits? limits = null)
    {
        var interpreter = new Interpreter(limits ?? Patience);
        Datum[] results = [];
        WinterRuntimeException? fault = null;
        try
        {
            results = interpreter.Call(function, arguments);
        }
        catch (WinterRuntimeException caught)
        {
            fault = caught;
        }

        return new Expectation(
            function, arguments, results, fault, new(interpreter.StepsTaken, interpreter.BytesAllocated));
    }

    public bool MustFault(Budgets budgets) => Fault is not null || Spent.Steps > budgets.Steps;

    /// <summary>Optimised code may allocate less than the interpreter, but never more.</summary>
    public bool MayFault(Budgets budgets) => MustFault(budgets) || Spent.Bytes > budgets.Bytes;

    /// <summary>
    /// Steps are paid for in advance, so a spent budget may come before a fault that it would have reached.
    /// </summary>
    public Finding? Judge(string backEnd, WinterRuntimeException actual, Budgets budgets)
    {
        bool isRight = actual.Kind switch
        {
            FaultKind.StepLimit => MustFault(budgets) && budgets.Steps < long.MaxValue,
            FaultKind.AllocationLimit => Spent.Bytes > budgets.Bytes,
            FaultKind.StackOverflow => Spent.Steps > StepsToOverflow,
            _ => Describe(actual) == Describe(Fault),
        };
        return isRight ? null : Mismatch($"{backEnd} gives the wrong fault", Describe(actual), budgets);
    }

    public Finding? Judge(string backEnd, Datum[] actual, Budgets budgets) =>
        MustFault(budgets) ? Mismatch($"{backEnd} misses a fault", Describe(Function.ResultTypes, actual), budgets)
        : actual.SequenceEqual(Results) ? null
        : Mismatch($"{backEnd} gives the wrong value", Describe(Function.ResultTypes, actual), budgets);

    public Finding Mismatch(string kind, string actual, Budgets budgets) => new(kind, $"""

          arguments {Describe(Function.ParameterTypes, Arguments)}
          expected  {Describe(Fault) ?? Describe(Function.ResultTypes, Results)}
          actual    {actual}
        """ + (budgets == Budgets.Unlimited ? "" : $"\n  needs {Spent}, and has {budgets}"));

    [return: NotNullIfNotNull(nameof(fault))]
    private static string? Describe(WinterRuntimeException? fault) =>
        fault is null ? null : $"{fault.Span} ({fault.Span.End - fault.Span.Start} characters): {fault.Reason}";

    private static string Describe(IrType[] types, Datum[] values) => string.Join(", ", types.Zip(values, Describe));

    private static string Describe(IrType type, Datum value) =>
        Scalars.Show(type, value) is not "NaN" and var text ? text : $"NaN(0x{value.Bits:X})";
}
