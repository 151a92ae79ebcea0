using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Code for the loads of a speculative version whose index has a stride.</summary>
internal sealed class Runs(IlWriter il, LaneCompiler kernel, LaneValues values, Neighbours neighbours, Guesses guesses)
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
        var others = neighbours.After(load, reach: stride - 1);
        int beyond = others.Select(other => other.Distance).DefaultIfEmpty().Max();
        if (!isUnmasked || beyond > 0)
        {
            int distance = stride * (layout.Lanes - 1);
            var lowest = first.Offset(Math.Min(0, distance));
            il.JumpUnless(Gathers.Holds(values, buffer, lowest, Math.Abs(distance) + beyond + 1), guesses.GiveUp);
        }

        // Widening a narrow element takes its address as a pointer.
        int size = type.ElementBytes;
        var start = size < sizeof(int) ? Gathers.Pin(il, values, buffer) : values.Scalar.StartOf(buffer);
        Field[] fields = [new(0, type), .. others.Select(other => new Field(other.Distance * size, type))];
        var address = il.Save(start.Offset(first, size));
        var loaded = transposition.Load([address], stride * size, (beyond + 1) * size, fields);
        foreach (var (other, parts) in others.Zip(loaded.Skip(1)))
        {
            neighbours.Keep(other.Load, parts);
        }

        return loaded[0];
    }
}
