using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Semantics;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>
/// Runs a function of scalars on the interpreter, unoptimised, and then as optimised scalar and SIMD code.
/// </summary>
internal static class Comparison
{
    private static readonly Budgets Tight = new(Steps: 100_000, Bytes: 1 << 20);

    public static Verdict Run(FunctionSymbol symbol, Dice dice, HostCheck? host = null)
    {
        var split = ScalarsOf(EntryPoint.For(symbol, VectorLayout.Split));
        var registers = ScalarsOf(EntryPoint.For(symbol, VectorLayout.Registers));
        var trial = new Trial(split.ParameterTypes, dice);
        List<Expectation> calls = [];
        foreach (var arguments in trial.Calls)
        {
            calls.Add(Expectation.Of(split, arguments));
            if (calls[^1].IsTooDear)
            {
                return RunUnderLimits(split, registers, trial, calls[^1]);
            }
        }

        var budgets = trial.BudgetsFor([.. calls]);
        var scalar = new ScalarCheck(registers, trial.Metering);
        var finding = calls.Select(call => scalar.Run(call, budgets)).FirstOrDefault(found => found is not null)
            ?? KernelCheck.InLanes(split, trial, budgets).Run([.. calls])
            ?? host?.Run(calls);
        return finding is not null
            ? Verdict.Failed(finding with { Detail = $"{finding.Detail}\n  in a {trial}" })
            : new Verdict(calls.Exists(call => call.Fault is not null) ? Verdict.AgreedOnFaults : Verdict.Agreed);
    }

    /// <summary>There is nothing to compare with, but the compiled code must stop, with a value or a fault.</summary>
    private static Verdict RunUnderLimits(IrFunction split, IrFunction registers, Trial trial, Expectation call)
    {
        const Metering Limits = Metering.Steps | Metering.Allocation;
        _ = new ScalarCheck(registers, Limits).Run(call, Tight);
        _ = KernelCheck.InLanes(split, trial with { Metering = Limits }, Tight).RunRange([call], 0, 0, 1);
        return new Verdict("ran under limits only");
    }

    /// <summary>Gives a zero in place of the results that are references, which no port can hold.</summary>
    private static IrFunction ScalarsOf(IrFunction entry)
    {
        if (entry.ResultTypes.Length > 0 && !entry.ResultTypes.Any(type => type.IsReference))
        {
            return entry;
        }

        var builder = new IrBuilder { Span = entry.Span };
        IrType[] results = [IrType.I32, .. entry.ResultTypes.Where(type => !type.IsReference)];
        return builder.Define(
            new IrFunction(entry.Name, entry.Span, entry.ParameterTypes, results),
            arguments => [Constant.Of(0), .. builder.Call(entry, arguments).Where(result => !result.Type.IsReference)]);
    }
}
