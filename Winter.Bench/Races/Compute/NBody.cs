namespace Winter.Bench.Races.Compute;

/// <summary>The pull on each body of all the others, which are a uniform array of structs.</summary>
internal sealed class NBody() : MapRace<NBody.Body, NBody.Vec>("pull", Bodies)
{
    private static readonly Body[] Bodies =
        [.. Inputs.OfFloats<Body>(1 << 10, -10, 10).Select(body => body with { Mass = MathF.Abs(body.Mass) })];

    public override double Tolerance => 1e-4;

    public override bool Scales => true;

    protected override object[] Uniforms => [Bodies];

    protected override object[] IspcUniforms => [];

    protected override void Map(ReadOnlySpan<Body> input, Span<Vec> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var (body, x, y, z) = (input[i], 0f, 0f, 0f);
            foreach (var other in input)
            {
                var (dx, dy, dz) = (other.X - body.X, other.Y - body.Y, other.Z - body.Z);
                float square = (dx * dx) + (dy * dy) + (dz * dz) + 0.01f;
                float k = other.Mass / (square * MathF.Sqrt(square));
                (x, y, z) = (x + (dx * k), y + (dy * k), z + (dz * k));
            }

            output[i] = new Vec(x, y, z);
        }
    }

    internal readonly record struct Body(float X, float Y, float Z, float Mass);

    internal readonly record struct Vec(float X, float Y, float Z);
}
