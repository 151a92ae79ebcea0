using Winter.Ir;
using Winter.Runtime;
using Winter.Simd;

namespace Winter.Tests.Fuzzing;

/// <summary>Runs a compiled plan. Each port points at the first element of the range.</summary>
internal delegate void RangeRunner(nint[] ports, KernelRange range, Datum[] uniforms);

/// <summary>Compares a kernel with the interpreter.</summary>
internal sealed class KernelCheck(string backEnd, KernelPlan plan, Trial trial, Budgets budgets, RangeRunner run)
{
    /// <summary>The rows of a port are this much longer than those of the range.</summary>
    private const int RowGap = 3;

    /// <summary>Wider than any trial's grid.</summary>
    private const int GridWidth = 1000;

    public static KernelCheck InLanes(IrFunction entry, Trial trial, Budgets budgets)
    {
        var plan = PlanFor(entry, trial);
        var kernel = SimdKernel.Compile(plan, trial.Metering, trial.Vectors);
        kernel.Regrouping?.IsEager = true;
        kernel.Contest?.PrefersScalar = trial.Width % 5 == 0;
        return new KernelCheck("SIMD code", plan, trial, budgets, (ports, range, uniforms) =>
        {
            RunState.Start(out var state, budgets.Limits);
            kernel.Run(ports, range, uniforms, ref state);
        });
    }

    public static KernelPlan PlanFor(IrFunction entry, Trial trial)
    {
        var inputs = entry.ParameterTypes[FirstInput(trial)..trial.FirstUniform];
        IrType[][] ports = [entry.ResultTypes, .. inputs.Chunk(trial.PacksInputs ? int.MaxValue : 1)];
        Column[][] columns = [.. ports.Select((fields, port) =>
            fields.Zip(Elements.Arrange(fields).Offsets, (type, offset) => new Column(port, offset, type)).ToArray())];
        int[] strides = Array.ConvertAll(ports, fields => Elements.Arrange(fields).Stride);
        Column[] read = [.. columns[1..].SelectMany(port => port)];
        return new KernelPlan(WithCoordinates(entry, trial), trial.IsGrid, strides, read, columns[0]);
    }

    /// <summary>A run that faults shows no values, so there are further runs without the elements that do.</summary>
    public Finding? Run(Expectation[] calls)
    {
        var finding = RunRange(calls, trial.Left, trial.Top, trial.Width);
        if (finding is not null || !calls.Any(MayFault))
        {
            return finding;
        }

        var sound = trial.IsGrid ? [] : Array.FindAll(calls, call => !MayFault(call));
        return RunRange(sound, trial.Left, 0, sound.Length) ?? RunStretches(calls);
    }

    private bool MayFault(Expectation call) => call.MayFault(budgets);

    private static int FirstInput(Trial trial) => trial.IsGrid ? 2 : 0;

    private static IrFunction WithCoordinates(IrFunction entry, Trial trial)
    {
        var builder = new IrBuilder { Span = entry.Span };
        return trial.IsGrid ? entry : builder.Define(
            new IrFunction(
                entry.Name, entry.Span, [IrType.I32, IrType.I32, .. entry.ParameterTypes], entry.ResultTypes),
            arguments => builder.Call(entry, arguments[2..]));
    }

    /// <summary>
    /// Runs each stretch of a row up to its fault, and then the rest of the row from the stretch's start.
    /// </summary>
    private Finding? RunStretches(Expectation[] calls)
    {
        const int MaxStretches = 8;
        for (int start = 0, stretches = 0; start < calls.Length && stretches < MaxStretches; stretches++)
        {
            var (row, column) = Math.DivRem(start, trial.Width);
            var rest = calls[start..((row + 1) * trial.Width)];
            Expectation[] sound = [.. rest.TakeWhile(call => !MayFault(call))];
            var (x, y) = (trial.Left + column, trial.Top + row);
            if ((RunRange(sound, x, y, sound.Length) ?? RunRange(rest, x, y, rest.Length)) is { } finding)
            {
                return finding;
            }

            start += Math.Min(sound.Length + 1, rest.Length);
        }

        return null;
    }

    public Finding? RunRange(Expectation[] calls, int x, int y, int width)
    {
        if (calls.Length == 0)
        {
            return null;
        }

        var range = new KernelRange(x, y, width, calls.Length / width, width + RowGap, GridWidth);
        var ports = Array.ConvertAll(plan.Strides, stride => new Elements(stride, range.Pitch * range.Height));
        foreach (var (index, call) in calls.Index())
        {
            foreach (var (column, argument) in plan.Inputs.Zip(call.Arguments[FirstInput(trial)..]))
            {
                ports[column.Port].Put(PlaceOf(index, range), column.Offset, column.Type, argument);
            }
        }

        try
        {
            run(Array.ConvertAll(ports, port => port.Address), range, calls[0].Arguments[trial.FirstUniform..]);
            return JudgeValues(calls, range, ports[0]);
        }
        catch (WinterRuntimeException fault)
        {
            return JudgeFault(calls, range, fault);
        }
        finally
        {
            GC.KeepAlive(ports);
        }
    }

    private static int PlaceOf(int index, KernelRange range) => index + (index / range.Width * RowGap);

    private Finding? JudgeValues(Expectation[] calls, KernelRange range, Elements output)
    {
        foreach (var (index, call) in calls.Index())
        {
            int place = PlaceOf(index, range);
            var results = Array.ConvertAll(plan.Outputs, column => output.Get(place, column.Offset, column.Type));
            if (call.Judge(backEnd, results, budgets) is { } finding)
            {
                return finding;
            }

            output.Discard(place);
        }

        return output.IsBlank ? null : new Finding($"{backEnd} writes outside its range", range.ToString());
    }

    private Finding? JudgeFault(Expectation[] calls, KernelRange range, WinterRuntimeException fault)
    {
        var (row, column) = Math.DivRem((int)fault.ElementIndex!.Value, GridWidth);
        int index = ((row - range.Y) * range.Width) + column - range.X;
        if (column < range.X || column >= range.X + range.Width || index < 0 || index >= calls.Length)
        {
            return new Finding($"{backEnd} faults outside its range", $"{fault.Message} in {range}");
        }

        return calls[..index].FirstOrDefault(call => call.MustFault(budgets)) is { } earlier
            ? earlier.Mismatch($"{backEnd} misses the first fault", fault.Message, budgets)
            : calls[index].Judge(backEnd, fault, budgets);
    }
}
