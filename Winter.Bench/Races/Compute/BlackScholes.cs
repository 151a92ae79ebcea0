using System.Numerics;
using System.Runtime.CompilerServices;

namespace Winter.Bench.Races.Compute;

/// <summary>The prices of European call options.</summary>
internal sealed class BlackScholes() : Race<float>(Count)
{
    private const int Count = 1 << 15;
    private const float Rate = 0.02f;
    private const float Volatility = 0.3f;
    private const float Drift = Rate + (0.5f * Volatility * Volatility);

    private static readonly float[] Spots = Inputs.Between<float>(Count, 5, 30, seed: 1);
    private static readonly float[] Strikes = Inputs.Between<float>(Count, 5, 40, seed: 2);
    private static readonly float[] Years = Inputs.Between<float>(Count, 0.25, 10, seed: 3);

    public override bool IsExact => false;

    public override double Tolerance => 2e-5;

    public override Action InVectors => () => Vectors(Output);

    public override object[] IspcArguments => [Count, Spots, Strikes, Years, Output];

    public override void InCSharp() => Plain(Output);

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetMapKernel<float, float, float, float>("call", options);
        return () => kernel.Run(Spots, Strikes, Years, Output);
    }

    private static void Plain(float[] prices)
    {
        for (int i = 0; i < prices.Length; i++)
        {
            float spread = Volatility * MathF.Sqrt(Years[i]);
            float d = (MathF.Log(Spots[i] / Strikes[i]) + (Drift * Years[i])) / spread;
            prices[i] = (Spots[i] * Normal(d)) - (Strikes[i] * MathF.Exp(-Rate * Years[i]) * Normal(d - spread));
        }
    }

    private static float Normal(float d)
    {
        float k = 1 / (1 + (0.2316419f * MathF.Abs(d)));
        float series = 1.781477937f + (k * (-1.821255978f + (k * 1.330274429f)));
        series = k * (0.31938153f + (k * (-0.356563782f + (k * series))));
        float tail = 0.39894228f * MathF.Exp(-0.5f * d * d) * series;
        return d > 0 ? 1 - tail : tail;
    }

    private static void Vectors(float[] prices)
    {
        for (int i = 0; i < prices.Length; i += Vector<float>.Count)
        {
            var spot = new Vector<float>(Spots, i);
            var strike = new Vector<float>(Strikes, i);
            var years = new Vector<float>(Years, i);
            var spread = Volatility * Vector.SquareRoot(years);
            var d = (Vector.Log(spot / strike) + (Drift * years)) / spread;
            ((spot * Normal(d)) - (strike * Vector.Exp(-Rate * years) * Normal(d - spread))).CopyTo(prices, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Normal(Vector<float> d)
    {
        var k = Vector<float>.One / (Vector<float>.One + (0.2316419f * Vector.Abs(d)));
        var series = Vector.Create(1.781477937f) + (k * (Vector.Create(-1.821255978f) + (k * 1.330274429f)));
        series = k * (Vector.Create(0.31938153f) + (k * (Vector.Create(-0.356563782f) + (k * series))));
        var tail = 0.39894228f * Vector.Exp(-0.5f * d * d) * series;
        return Vector.ConditionalSelect(Vector.GreaterThan(d, Vector<float>.Zero), Vector<float>.One - tail, tail);
    }
}
