namespace Winter.Bench.Races.Compute;

/// <summary>Horner's rule over a uniform array of coefficients.</summary>
internal sealed class Polynomial() : MapRace<float, float>("evaluate", Inputs.Between<float>(1 << 15, -1, 1))
{
    private readonly float[] coefficients = Inputs.Between<float>(32, -1, 1, seed: 2);

    protected override object[] Uniforms => [coefficients];

    protected override object[] IspcUniforms => [coefficients, coefficients.Length];

    protected override void Map(ReadOnlySpan<float> input, Span<float> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var (x, total) = (input[i], 0f);
            foreach (float coefficient in coefficients)
            {
                total = (total * x) + coefficient;
            }

            output[i] = total;
        }
    }
}
