namespace Winter.Coefficients;

/// <summary>A function written as <c>Leading(x) + Factor(x) * P</c>, for a polynomial P to be found.</summary>
/// <param name="Formula">The same, in words for the reader of the generated file.</param>
/// <param name="Function">What is approximated. Errors are relative to it.</param>
/// <param name="Leading">The terms that the library adds by itself.</param>
/// <param name="Factor">What the library multiplies P by.</param>
/// <param name="End">The largest x.</param>
/// <param name="InSquare">Whether P takes x^2 rather than x.</param>
internal sealed record Approximation(
    string Formula,
    Func<BigFloat, BigFloat> Function,
    Func<BigFloat, BigFloat> Leading,
    Func<BigFloat, BigFloat> Factor,
    double End,
    bool InSquare = true)
{
    /// <summary>A dozen or more for each ripple of the error, and even, so that none is at zero.</summary>
    private const int SampleCount = 200;

    /// <summary>The least x, if P takes x itself.</summary>
    public double Start { get; init; } = -End;

    /// <summary>How much an error counts at x, if errors are not relative to the function.</summary>
    public Func<BigFloat, BigFloat>? Weight { get; init; }

    /// <summary>An odd function that starts as x.</summary>
    public static Approximation Odd(string name, Func<BigFloat, BigFloat> function, double end) =>
        new($"{name} x = x + x^3 P(x^2)", function, x => x, x => x * x * x, end);

    /// <summary>Samples at Chebyshev's nodes, which crowd towards the ends as the ripples do.</summary>
    public Sample[] Samples() => [.. Enumerable.Range(0, SampleCount).Select(SampleAt)];

    private Sample SampleAt(int index)
    {
        var angle = BigMath.HalfPi * (index + 0.5) / SampleCount;
        var sine = BigMath.Sin(angle);
        var x = InSquare ? End * sine : Start + ((End - Start) * sine * sine);
        var value = Function(x);
        var weight = Factor(x) * (Weight?.Invoke(x) ?? (1 / value));
        return new Sample(InSquare ? x * x : x, (value - Leading(x)) / Factor(x), weight.Abs());
    }
}
