using System.Runtime.CompilerServices;
using Winter.Ir;

namespace Winter.Tests.Fuzzing;

/// <summary>Holds the public API to what it promises a host about a program, before and as it runs.</summary>
internal sealed class HostCheck(WinterSource source, string entry, WinterOptions options)
{
    private const string BackEnd = "Invoke";

    public Finding? Run(IReadOnlyList<Expectation> calls) => Strictness(calls) ?? WithinCost(calls);

    private static object Box(IrType type, Datum value)
    {
        var cell = Array.CreateInstance(type.ElementClrType, 1);
        value.Write(type.Kind, cell, 0);
        return cell.GetValue(0)!;
    }

    private static Datum Unbox(IrType type, object? value)
    {
        var cell = Array.CreateInstance(type.ElementClrType, 1);
        cell.SetValue(value, 0);
        return Datum.Read(type.Kind, cell, 0);
    }

    private Finding? Strictness(IReadOnlyList<Expectation> calls)
    {
        var faulting =
            calls.FirstOrDefault(call => call.Fault?.Kind is FaultKind.IndexOutOfRange or FaultKind.DivisionByZero);
        return faulting is not null && WinterProgram.TryCompile([source], options with { Strict = true }, out _, out _)
            ? faulting.Mismatch("strict mode lets a fault through", "no error", Budgets.Unlimited)
            : null;
    }

    /// <summary>Budgets of the static cost are enough for any call, and so for the dearest of these.</summary>
    private Finding? WithinCost(IReadOnlyList<Expectation> calls)
    {
        var cost = WinterProgram.Compile([source], options).Functions.Single(function => function.Name == entry).Cost!;
        var program = WinterProgram.Compile(
            [source],
            cost.IsBounded ? options with { MaxSteps = cost.Steps, MaxAllocatedBytes = cost.HeapBytes } : options);
        Expectation[] chosen =
            [calls[0], calls.MaxBy(call => call.Spent.Steps)!, calls.MaxBy(call => call.Spent.Bytes)!];
        return chosen.Select(call => Invoke(program, call)).FirstOrDefault(finding => finding is not null);
    }

    private Finding? Invoke(WinterProgram program, Expectation call)
    {
        try
        {
            object? result = program.Invoke(entry, [.. call.Function.ParameterTypes.Zip(call.Arguments, Box)]);
            var results =
                call.Function.ResultTypes.Select((type, i) => Unbox(type, result is ITuple tuple ? tuple[i] : result));
            return call.Judge(BackEnd, [.. results], Budgets.Unlimited);
        }
        catch (WinterRuntimeException fault)
        {
            // The cost leaves out what follows a certain fault, but compiled code pays for those steps in advance.
            long steps = call.Fault is null ? long.MaxValue : program.Options.MaxSteps ?? long.MaxValue;
            return call.Judge(BackEnd, fault, Budgets.Unlimited with { Steps = steps });
        }
    }
}
