using System.Reflection.Emit;
using Winter.Il;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>
/// What every function of a kernel carries besides its own values. A GPU has no exceptions, so an element stops by
/// leaving its fuel negative and returning from each function in turn. The fuel then tells why it stopped.
/// </summary>
internal sealed class Frame(KernelWriter il, View control, View data, Local fuel, Local? steps)
{
    /// <summary>The fuel of an element that has faulted. No loop can leave so little.</summary>
    public const long Faulted = long.MinValue;

    /// <summary>The fuel of an element that has saved a checkpoint.</summary>
    public const long Paused = Faulted + 1;

    private Label? stop;

    public KernelWriter Il => il;

    public View Control => control;

    public View Data => data;

    public Local Fuel => fuel;

    /// <summary>What is left of the step budget, if there is one.</summary>
    public Local? Steps => steps;

    /// <summary>What a call takes before its arguments, and gives back before its results.</summary>
    public Local[] Meters => steps is null ? [fuel] : [fuel, steps];

    public static Code Offset(Control word) => Long((long)word * sizeof(long));

    public Code Read<T>(Control word) => control.Load(typeof(T), Offset(word));

    public void Write(Control word, Code value) => control.Store(Offset(word), value);

    public void Stop(long reason)
    {
        il.Assign(fuel, Long(reason));
        Stop();
    }

    public void StopIfOutOfFuel() => il.If(IsNegative(fuel), Stop);

    /// <summary>Stops with the fault of a site, and up to two longs for its message.</summary>
    public void Fault(int site, params Code[] shown)
    {
        Write(Emission.Control.FaultSite, Int(site));
        foreach (var (index, value) in shown.Index())
        {
            Write(Emission.Control.FaultValue + index, value);
        }

        Stop(Faulted);
    }

    /// <summary>
    /// Writes what the function does on stopping, unless it never stops: ILGPU fails on unreachable code.
    /// </summary>
    public void OnStop(Action body)
    {
        if (stop is { } label)
        {
            il.Mark(label);
            body();
        }
    }

    private void Stop() => il.Jump(stop ??= il.NewLabel());
}
