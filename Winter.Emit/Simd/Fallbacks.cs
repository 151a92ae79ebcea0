using Winter.Ir;

namespace Winter.Simd;

/// <summary>Finds what would run lane by lane in a function, without making its code.</summary>
internal static class Fallbacks
{
    /// <summary>The function's numbers vary between lanes, and its references are uniform.</summary>
    public static IEnumerable<Note> In(IrFunction function)
    {
        bool[] varies = Array.ConvertAll(function.ParameterTypes, type => !type.IsReference);
        var root = new Uniformity(function, varies, new UniformityCache());
        HashSet<Uniformity> seen = [root];
        var pending = new Stack<Uniformity>(varies.Contains(true) ? seen : []);
        while (pending.TryPop(out var uniformity))
        {
            foreach (var instruction in uniformity.Function.Body.Descendants())
            {
                if (uniformity.ModeOf(instruction) == Mode.LaneByLane)
                {
                    yield return new Note(instruction.Span, uniformity.ObstacleTo(instruction)!, IsFallback: true);
                }
                else if (uniformity.ModeOf(instruction) == Mode.Vector && instruction.Op == Op.Call
                    && uniformity.OfCallee(instruction) is var callee && seen.Add(callee))
                {
                    pending.Push(callee);
                }
            }
        }
    }
}
