using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Code for the loads of a speculative version whose index has a stride.</summary>
internal sealed class Runs(IlWriter il, LaneCompiler kernel, LaneValues values, Guesses guesses)
{
    private readonly LaneLayout layout = kernel.Layout;
    private readonly Transposition transposition = new(il, kernel.Layout, values);

    /// <summary>The first lane of each value that has a stride, in a local that lives as long as the value.</summary>
    private readonly Dictionary<Value, Code> firsts = [];

    /// <summary>Takes on a sum of a uniform and a ramp, whose vectors are computed only where they are read.</summary>
    public bool Define(Instruction sum)
    {
        if (guesses.Version.Split(sum.Result) is not var (first, stride))
        {
            return false;
        }

        firsts[sum.Result] = il.Save(values.Scalar.Read(first));
        var all = layout.Vectors.Broadcast(firsts[sum.Result]);
        var ramp = kernel.Constants.Ramp(first.Type, stride);
        values.Bind(sum.Result, Array.ConvertAll(ramp, part => layout.Vectors.Apply(il, Op.Add, all, part)));
        return true;
    }

    /// <summary>Gives null if the load needs a gather.</summary>
    /// <param name="load">The load.</param>
    /// <param name="isUnmasked">Whether all lanes are active, and so have an index that is in range.</param>
    public Code[]? Load(Instruction load, bool isUnmasked)
    {
        if (guesses.Version.StrideOf(load) is not { } stride)
        {
            return null;
        }

        var (buffer, type) = (load.Operands[0], load.Result.Type);
        var first = firsts.GetValueOrDefault(load.Operands[1]) ?? Code.Of(0);
        if (!isUnmasked)
        {
            int distance = stride * (layout.Lanes - 1);
            var lowest = first.Offset(Math.Min(0, distance));
            il.JumpUnless(Gathers.Holds(values, buffer, lowest, Math.Abs(distance) + 1), guesses.GiveUp);
        }

        // Widening a narrow element takes its address as a pointer.
        var start = type.ElementBytes < sizeof(int) ? Gathers.Pin(il, values, buffer) : values.Scalar.StartOf(buffer);
        var address = il.Save(start.Offset(first, type.ElementBytes));
        return transposition.Load([address], stride * type.ElementBytes, type.ElementBytes, [new Field(0, type)])[0];
    }
}
