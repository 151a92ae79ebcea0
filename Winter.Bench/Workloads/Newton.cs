using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>The basins of Newton's method for the cube roots of one.</summary>
internal static class Newton
{
    private static readonly Picture<int> Picture = new(512, 384);

    public static Workload Workload { get; } = new("newton", () =>
        [Picture.Rows(Contender.Plain, PlainRow), Picture.Kernel(Script.Compile("newton"), "basin")]);

    private static void PlainRow(int y, Span<int> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            var (re, im, n) = ((x - 255.5f) / 128, (y - 191.5f) / 128, 0);
            for (; n < 64; n++)
            {
                var (squareRe, squareIm) = ((re * re) - (im * im), (re * im) + (im * re));
                var (errorRe, errorIm) = ((squareRe * re) - (squareIm * im) - 1, (squareRe * im) + (squareIm * re));
                if (!((errorRe * errorRe) + (errorIm * errorIm) > 1e-8f))
                {
                    break;
                }

                var (slopeRe, slopeIm) = (3 * squareRe, 3 * squareIm);
                float scale = 1 / ((slopeRe * slopeRe) + (slopeIm * slopeIm));
                re -= ((errorRe * slopeRe) + (errorIm * slopeIm)) * scale;
                im -= ((errorIm * slopeRe) - (errorRe * slopeIm)) * scale;
            }

            row[x] = (n * 3) + (re > 0 ? 0 : im > 0 ? 1 : 2);
        }
    }
}
