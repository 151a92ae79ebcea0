namespace Winter.Bench.Races.Compute;

/// <summary>The basins of Newton's method for the cube roots of one.</summary>
internal sealed class Newton() : GridRace<int>("basin", 256, 192)
{
    public override double Outliers => 0.005;

    protected override void Fill(int y, Span<int> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            var (re, im, n) = ((x - 127.5f) / 64, (y - 95.5f) / 64, 0);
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
