namespace Winter.Bench.Races.Memory;

/// <summary>Sends each byte through a table.</summary>
internal sealed class Lookup() : MapRace<byte, byte>("translate", Inputs.Bits<byte>(1 << 18))
{
    private readonly byte[] table = Inputs.Between<byte>(256, 0, 256, seed: 2);

    protected override object[] Uniforms => [table];

    protected override void Map(ReadOnlySpan<byte> input, Span<byte> output)
    {
        byte[] levels = table;
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = levels[input[i]];
        }
    }
}
