namespace Winter.Coefficients;

/// <summary>A point that a polynomial should pass through, and how much an error there counts.</summary>
internal readonly record struct Sample(BigFloat X, BigFloat Value, BigFloat Weight);

/// <summary>Finds the polynomial with the least worst weighted error over a dense set of samples.</summary>
internal static class Remez
{
    /// <summary>The exchange settles in a handful of rounds; more means that the samples are at fault.</summary>
    private const int MaxRounds = 40;

    /// <summary>Peaks that differ by less than this share are level. Otherwise two could take turns for ever.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>
    /// Coefficients of <paramref name="bits"/> bits, lowest degree first. They are rounded one at a time and the rest
    /// fitted again, so that the later ones make up for the rounding of the earlier.
    /// </summary>
    public static BigFloat[] FitRounded(Sample[] samples, int terms, int bits)
    {
        var coefficients = new BigFloat[terms];
        for (var i = 0; i < terms; i++)
        {
            var fixedTerm = coefficients[i] = Fit(samples, terms - i)[0].RoundToBits(bits);
            samples = [.. samples.Select(s => new Sample(s.X, (s.Value - fixedTerm) / s.X, s.Weight * s.X.Abs()))];
        }

        return coefficients;
    }

    public static double WorstError(Sample[] samples, BigFloat[] coefficients) =>
        samples.Max(sample => Math.Abs(Error(sample, coefficients)));

    public static BigFloat[] Fit(Sample[] samples, int terms)
    {
        int[] reference = [.. Enumerable.Range(1, terms + 1).Select(i => i * samples.Length / (terms + 2))];
        for (var round = 0; round < MaxRounds; round++)
        {
            var coefficients = Level([.. reference.Select(i => samples[i])]);
            double[] errors = [.. samples.Select(sample => Error(sample, coefficients))];
            var level = reference.Min(i => Math.Abs(errors[i]));
            if (errors.Max(Math.Abs) <= level * (1 + Tolerance))
            {
                return coefficients;
            }

            reference = AlternatingPeaks(errors, level, terms + 1);
        }

        throw new InvalidOperationException("The Remez exchange did not settle.");
    }

    private static double Error(Sample sample, BigFloat[] coefficients)
    {
        BigFloat sum = 0;
        for (var i = coefficients.Length - 1; i >= 0; i--)
        {
            sum = (sum * sample.X) + coefficients[i];
        }

        return ((sum - sample.Value) * sample.Weight).ToDouble();
    }

    /// <summary>The polynomial whose errors at the reference points are equal in size and alternate in sign.</summary>
    private static BigFloat[] Level(Sample[] reference)
    {
        // The highest divided difference of a polynomial of lower degree is zero, which fixes the size of the error.
        BigFloat[] xs = [.. reference.Select(sample => sample.X)];
        var values = DividedDifferences(xs, [.. reference.Select(sample => sample.Value)]);
        var errors = DividedDifferences(xs, [.. reference.Select((s, i) => (i % 2 == 0 ? 1 : -1) / s.Weight)]);
        var size = values[^1] / errors[^1];

        // Multiply out Newton's form, from the innermost bracket.
        var coefficients = new BigFloat[reference.Length - 1];
        for (var i = coefficients.Length - 1; i >= 0; i--)
        {
            for (var degree = coefficients.Length - 1; degree >= 0; degree--)
            {
                var raised = degree > 0 ? coefficients[degree - 1] : values[i] - (size * errors[i]);
                coefficients[degree] = raised - (xs[i] * coefficients[degree]);
            }
        }

        return coefficients;
    }

    private static BigFloat[] DividedDifferences(BigFloat[] xs, BigFloat[] ys)
    {
        for (var order = 1; order < xs.Length; order++)
        {
            for (var i = xs.Length - 1; i >= order; i--)
            {
                ys[i] = (ys[i] - ys[i - 1]) / (xs[i] - xs[i - order]);
            }
        }

        return ys;
    }

    /// <summary>
    /// The largest error of each run of one sign, less the smaller ends if there are too many. Passing over errors
    /// below the present level makes the level rise with every round.
    /// </summary>
    private static int[] AlternatingPeaks(double[] errors, double level, int count)
    {
        List<int> peaks = [];
        foreach (var i in Enumerable.Range(0, errors.Length).Where(i => Math.Abs(errors[i]) >= level))
        {
            if (peaks.Count == 0 || Math.Sign(errors[i]) != Math.Sign(errors[peaks[^1]]))
            {
                peaks.Add(i);
            }
            else if (Math.Abs(errors[i]) > Math.Abs(errors[peaks[^1]]))
            {
                peaks[^1] = i;
            }
        }

        while (peaks.Count > count)
        {
            peaks.RemoveAt(Math.Abs(errors[peaks[0]]) < Math.Abs(errors[peaks[^1]]) ? 0 : peaks.Count - 1);
        }

        return [.. peaks];
    }
}
