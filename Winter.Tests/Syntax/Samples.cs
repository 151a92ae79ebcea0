namespace Winter.Tests.Syntax;

internal static class Samples
{
    /// <summary>Every construct of the language, with only such text as Windows-1252 can hold.</summary>
    public const string Tour = """
        import "shapes.win" // déjà vu
        namespace geometry { def area(global Circle c) !noinline real : 3.14 * c.r * c.r }
        type vec3 = vector<float, 3>
        extern def noise(vec3 p) float
        enum Mode { Flat, Smooth = 5 }
        struct Pair<A, B> { A first, B second }
        data List<T> = Nil | Cons(T head, List<T> tail)
        array<int, 2 * SIZE> TABLE = [0xFF, 0b1010, 0o17, 1_000u16]a
        GREETING = "two €
        lines\u{21}\n" # a comment

        def total(List<int> xs) : match xs { Nil => 0, Cons(x, (_, -1)) => x + total(rest), else => 'é' }
        def step(int s, int i) tuple<tuple<int>, bool> :
            if i >= 100 /* a /* nested */ comment */
                ([s]t, false)
            else if s > 0 -1 else if(s == 0, [1.e1f]v4[0], s >> 1 < ~i ? .5 : 2d)
        def twice(f, x) : let a, float b = f(x) g = \(n) -> add(n, _) in g(a) with { y = geometry::area(b) }
        def sum(int n) : (loop s = 0 for i in 0..n : s + i) % (loop z = n, k = 0 while !(z < 9) && k != 1 : (z, k))[1]
        """;
}
