using System.Numerics;

namespace Winter.Bench.Races.Compute;

/// <summary>
/// Escape times of the whole Mandelbrot set. The rows through its middle take far longer than the rest.
/// </summary>
internal abstract class Mandelbrot() : GridRace<int>("escape", 384, 288)
{
    private const int MaxIterations = 256;
    private const float Scale = 1f / 128;

    public override string Source => nameof(Mandelbrot);

    public override double Outliers => 0.005;

    protected static void PlainRow<T>(int y, Span<int> row) where T : IFloatingPoint<T>
    {
        var (two, four) = (T.CreateTruncating(2), T.CreateTruncating(4));
        T ci = T.CreateTruncating((y * Scale) - 1.125f);
        for (int x = 0; x < row.Length; x++)
        {
            T cr = T.CreateTruncating((x * Scale) - 2.25f);
            var (re, im, n) = (T.Zero, T.Zero, 0);
            while (n < MaxIterations && (re * re) + (im * im) <= four)
            {
                (re, im) = ((re * re) - (im * im) + cr, (two * re * im) + ci);
                n++;
            }

            row[x] = n;
        }
    }

    protected static void FloatVectorRow(int y, Span<int> row)
    {
        for (int x = 0; x < row.Length; x += Vector<float>.Count)
        {
            Escape<float, int>(x, y).CopyTo(row[x..]);
        }
    }

    protected static void DoubleVectorRow(int y, Span<int> row)
    {
        for (int x = 0; x < row.Length; x += Vector<int>.Count)
        {
            var (left, right) = (Escape<double, long>(x, y), Escape<double, long>(x + Vector<double>.Count, y));
            Vector.Narrow(left, right).CopyTo(row[x..]);
        }
    }

    private static Vector<TCount> Escape<T, TCount>(int x, int y) where T : IFloatingPoint<T>
    {
        var columns = Vector<T>.Indices + new Vector<T>(T.CreateTruncating(x));
        var cr = (columns * T.CreateTruncating(Scale)) - new Vector<T>(T.CreateTruncating(2.25));
        var ci = new Vector<T>(T.CreateTruncating((y * Scale) - 1.125f));
        var four = new Vector<T>(T.CreateTruncating(4));
        var (re, im, counts, active) = (Vector<T>.Zero, Vector<T>.Zero, Vector<TCount>.Zero, Vector<TCount>.AllBitsSet);
        for (int n = 0; n < MaxIterations; n++)
        {
            var (re2, im2) = (re * re, im * im);
            active &= Vector.LessThanOrEqual(re2 + im2, four).As<T, TCount>();
            if (active == Vector<TCount>.Zero)
            {
                break;
            }

            counts -= active;
            im = ((re + re) * im) + ci;
            re = re2 - im2 + cr;
        }

        return counts;
    }
}

internal sealed class MandelbrotFloat : Mandelbrot
{
    public override bool Scales => true;

    public override Action InVectors => () => ByRows(FloatVectorRow);

    protected override void Fill(int y, Span<int> row) => PlainRow<float>(y, row);
}

internal sealed class MandelbrotDouble : Mandelbrot
{
    public override bool RealIsDouble => true;

    public override Action InVectors => () => ByRows(DoubleVectorRow);

    protected override void Fill(int y, Span<int> row) => PlainRow<double>(y, row);
}
