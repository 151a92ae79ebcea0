namespace Winter.Bench.Races.Memory;

/// <summary>Scales vectors of three floats to unit length.</summary>
internal sealed class Normals() : MapRace<Normals.Vec, Normals.Vec>("normalize", Inputs.OfFloats<Vec>(1 << 16, -1, 1))
{
    protected override void Map(ReadOnlySpan<Vec> input, Span<Vec> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var (x, y, z) = input[i];
            float k = 1 / MathF.Sqrt((x * x) + (y * y) + (z * z));
            output[i] = new Vec(x * k, y * k, z * k);
        }
    }

    internal readonly record struct Vec(float X, float Y, float Z);
}
