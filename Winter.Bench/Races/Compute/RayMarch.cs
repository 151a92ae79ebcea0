using System.Runtime.CompilerServices;

namespace Winter.Bench.Races.Compute;

/// <summary>
/// The depth of a scene of distance fields. Rays that graze a surface take many more steps than the rest.
/// </summary>
internal sealed class RayMarch() : GridRace<float>("depth", 192, 128)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public override double Outliers => 0.005;

    public override bool Scales => true;

    protected override void Fill(int y, Span<float> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            var toward = new Vec3((x - 96f) / 128, (64f - y) / 128, 1);
            var direction = toward * (1 / toward.Length);
            float travelled = 0;
            for (int i = 0; i < 96; i++)
            {
                float distance = Scene(direction * travelled);
                if (distance < 0.001f || travelled > 40)
                {
                    break;
                }

                travelled += distance;
            }

            row[x] = travelled;
        }
    }

    [MethodImpl(Inline)]
    private static float Scene(Vec3 p)
    {
        float ball = (p - new Vec3(-1.8f, 0, 5)).Length - 1;
        float box = Box(p - new Vec3(1.8f, -0.3f, 5), 0.6f) - 0.1f;
        float torus = Torus(p - new Vec3(0, -0.6f, 3.5f), 0.7f, 0.25f);
        return float.MinNative(float.MinNative(p.Y + 1, ball), float.MinNative(box, torus));
    }

    [MethodImpl(Inline)]
    private static float Box(Vec3 p, float half) => new Vec3(
        float.MaxNative(MathF.Abs(p.X) - half, 0),
        float.MaxNative(MathF.Abs(p.Y) - half, 0),
        float.MaxNative(MathF.Abs(p.Z) - half, 0)).Length;

    [MethodImpl(Inline)]
    private static float Torus(Vec3 p, float ring, float tube)
    {
        float r = MathF.Sqrt((p.X * p.X) + (p.Z * p.Z)) - ring;
        return MathF.Sqrt((r * r) + (p.Y * p.Y)) - tube;
    }

    private readonly record struct Vec3(float X, float Y, float Z)
    {
        public float Length => MathF.Sqrt((X * X) + (Y * Y) + (Z * Z));

        public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

        public static Vec3 operator *(Vec3 a, float k) => new(a.X * k, a.Y * k, a.Z * k);
    }
}
