namespace Winter.Bench.Races.Memory;

/// <summary>One step of bouncing particles: structs of seven floats, in and out.</summary>
internal sealed class Particles()
    : MapRace<Particles.Particle, Particles.Particle>("advance", Inputs.OfFloats<Particle>(1 << 15, -0.2, 10))
{
    private readonly float dt = 0.016f;

    protected override object[] Uniforms => [dt];

    protected override void Map(ReadOnlySpan<Particle> input, Span<Particle> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            ref readonly var p = ref input[i];
            var v = new Vec(p.Velocity.X * 0.99f, (p.Velocity.Y - (9.8f * dt)) * 0.99f, p.Velocity.Z * 0.99f);
            var at = new Vec(p.Position.X + (v.X * dt), p.Position.Y + (v.Y * dt), p.Position.Z + (v.Z * dt));
            if (at.Y < 0)
            {
                (at, v) = (at with { Y = -at.Y }, v with { Y = v.Y * -0.8f });
            }

            output[i] = new Particle(at, v, p.Life - dt);
        }
    }

    internal readonly record struct Vec(float X, float Y, float Z);

    internal readonly record struct Particle(Vec Position, Vec Velocity, float Life);
}
