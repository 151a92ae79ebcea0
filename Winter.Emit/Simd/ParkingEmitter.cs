using System.Reflection.Emit;
using Winter.Il;

namespace Winter.Simd;

/// <summary>Emits the code in a loop that asks <see cref="Parking"/>, and saves the lanes that it parks.</summary>
internal sealed class ParkingEmitter(IlWriter il, LaneCompiler kernel, ParkingSite site)
{
    private static readonly Code State = KernelFrame.Header.FieldAddress(nameof(FrameHeader.Parking));

    public ParkingSite Site => site;

    /// <summary>For each saved value, where in the frame it lies for every lane, side by side.</summary>
    public int[] Rows { get; } =
        Array.ConvertAll(site.Saved, saved => kernel.Frame.Allocate(saved.Type, kernel.Layout.Lanes));

    /// <summary>Whether the batch has left off any lane.</summary>
    public static Code HasParked => State.Field(nameof(Parking.Parked));

    /// <summary>Writes what comes before the loop, and gives the count of turns until the next look.</summary>
    public Local Enter(LaneValues values, Code[] lanes) =>
        il.Save(Ask(nameof(Parking.Enter), values.Masks.Bits(lanes)));

    /// <summary>
    /// Writes the top of a turn. Lanes that are parked there are taken out of the masks around the loop, so that no
    /// more code runs for them.
    /// </summary>
    public void BeginTurn(LaneValues values, Local countdown, Code[] remaining, IEnumerable<Local[]> masks, Label exit)
    {
        var goOn = il.NewLabel();
        il.Assign(countdown, countdown.Minus(Code.Of(1)));
        il.JumpUnless(countdown.IsLessThan(Code.Of(0)), goOn);
        il.Assign(countdown, State.Field(nameof(Parking.TurnsBetweenLooks)));
        il.JumpUnless(Ask(nameof(Parking.TryPark), values.Masks.Bits(remaining), Code.Of(kernel.Layout.Lanes)), goOn);
        foreach (var (saved, row) in site.Saved.Zip(Rows))
        {
            values.Conversions.Store(KernelFrame.At(row), values.Read(saved), saved.Type);
        }

        foreach (var mask in masks)
        {
            il.AssignAll(mask, values.Masks.AndNot(mask, remaining));
        }

        il.Jump(exit);
        il.Mark(goOn);
    }

    private static Code Ask(string method, params Code[] arguments) =>
        Code.Call(typeof(Parking).GetMethod(method)!, [State, .. arguments]);
}
