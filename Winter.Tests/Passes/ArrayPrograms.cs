namespace Winter.Tests.Passes;

/// <summary>
/// Random programs that share, update and index arrays under conditions and in loops, often near the edge of a range.
/// </summary>
internal sealed class ArrayPrograms(int seed)
{
    private static readonly string[] Numbers =
        ["1", "2", "3", "7", "18", "19", "20", "-1", "2147483647", "-2147483647"];

    private readonly Random random = new(seed);
    private readonly List<string> integers = ["a", "b"];
    private readonly List<string> arrays = ["TABLE"];
    private int names;

    /// <summary>Whether the arrays are varrays, of lengths near twenty, rather than of that fixed length.</summary>
    private bool Varies => seed % 3 == 0;

    private string Suffix => Varies ? "va" : "a";

    private string ArrayType => Varies ? "varray<int>" : "array<int, 20>";

    public string Generate() => $"""
        TABLE = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3, 2, 3, 8, 19]{Suffix}
        def digest({ArrayType} xs) int : fold(\(int h, int x) -> h * 31 + x, xs, 0)
        def same({ArrayType} xs) !noinline : xs
        def swap(xs, int i, int j) : update(update(xs, i, xs[j]), j, xs[i])
        def put(rows, int i, int j, int x) : update(rows, i, update(rows[i], j, x))
        def main(int a, int b) int : {Bind(5, Integer)}
        """;

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    // Recent names are the interesting ones: a loop's counter and its state.
    private string Recent(List<string> scope) => scope[^(1 + Math.Min(random.Next(scope.Count), random.Next(3)))];

    private string Integer(int depth) => depth <= 0 ? Recent(integers) : random.Next(16) switch
    {
        0 => Recent(integers),
        1 or 2 =>
            $"({Integer(depth - 1)} {Pick("+", "-", "*", "&", "|", "^", ">>", "<<", "/", "%")} {Operand(depth - 1)})",
        3 => $"{Pick("min", "max", "mod")}({Integer(depth - 1)}, {Operand(depth - 1)})",
        4 => $"toInt32({Pick("toInt8", "toUInt8", "toInt16", "toFloat", "abs")}({Integer(depth - 1)}))",
        5 or 6 => $"{Array(depth - 1)}[{Index(depth - 1)}]",
        7 or 8 => $"({Condition(depth - 1)} ? {Integer(depth - 1)} : {Integer(depth - 1)})",
        9 or 10 => $"(digest({Array(depth - 1)}) + {Integer(depth - 1)})",
        11 or 12 => Bind(depth, Integer),
        13 => $"({Recent(integers)} {Pick("+", "-")} {Pick("1", "2")})",
        _ => Loop(depth, integers, "int", Integer),
    };

    private string Operand(int depth) => random.Next(5) switch
    {
        0 or 1 => Pick(Numbers),
        2 when Varies => $"(toInt32(length({Recent(arrays)})) + (a & 0))",
        _ => $"({Integer(depth)} + (a & 0))",
    };

    // The part that is always zero keeps the binder from finding a constant fault.
    private string Index(int depth) => random.Next(5) switch
    {
        0 => $"{Integer(depth)} + (a & 0)",
        1 => $"{Recent(integers)} + (a & 0)",
        2 => $"mod({Integer(depth)}, 18)",
        _ => $"{Integer(depth)} & 15",
    };

    private string Condition(int depth) => random.Next(depth <= 0 ? 3 : 6) switch
    {
        0 or 1 => $"{Integer(depth - 1)} {Pick("<", "<=", ">", ">=", "==", "!=")} {Operand(depth - 1)}",
        2 => $"inBounds({Recent(arrays)}, {Integer(depth - 1)})",
        3 => $"!({Condition(depth - 1)})",
        _ => $"({Condition(depth - 1)} {Pick("&&", "||")} {Condition(depth - 1)})",
    };

    private string Array(int depth) => depth <= 0 ? Recent(arrays) : random.Next(15) switch
    {
        0 or 1 => Recent(arrays),
        2 or 3 or 4 => $"update({Array(depth - 1)}, {Index(depth - 2)}, {Integer(depth - 2)})",
        5 => $"[{Integer(depth - 1)}]{Suffix}{(Varies ? random.Next(18, 22) : 20)}",
        6 or 7 => $"({Condition(depth - 2)} ? {Array(depth - 1)} : {Array(depth - 1)})",
        8 => Bind(depth, Array),
        9 => random.Next(4) == 0
            ? $"same({Array(depth - 1)})"
            : With(integers, x => $"map(\\(int {x}) -> {Integer(depth - 2)}, {Recent(arrays)})"),
        10 => TwoArrays(depth),
        11 => $"swap({Array(depth - 1)}, {Index(depth - 3)}, {Index(depth - 3)})",
        12 => $"put([{Array(depth - 1)}, {Array(depth - 2)}]a, {Row()}, {Index(depth - 3)}, {Integer(0)})[{Row()}]",
        _ => Loop(depth, arrays, ArrayType, Array),
    };

    private string Row() => $"{Recent(integers)} & 1";

    private string Bind(int depth, Func<int, string> body)
    {
        var (scope, value) = random.Next(2) == 0 ? (integers, Integer(depth - 1)) : (arrays, Array(depth - 1));
        return With(scope, name => $"(let {name} = {value} in {body(depth - 1)})");
    }

    private string Loop(int depth, List<string> scope, string type, Func<int, string> make)
    {
        var (first, start) = (make(depth - 1), Pick("0", "1", "-1", "b & 3"));
        var (end, stop) = (Pick("2", "19", "20", "21", "(a & 7)"), Pick(">=", ">", "=="));
        string limit = Varies && random.Next(2) == 0 ? $"toInt32(length({Recent(arrays)}))" : end;
        return With(scope, s => With(integers, i => random.Next(7) switch
        {
            0 => $"iterate(\\({type} {s}, int {i}) -> {i} {stop} {limit} "
                + $"? ({make(depth - 3)}, false) : ({make(depth - 1)}, true), {first})",
            1 => $"iterate(\\({type} {s}, int {i}) -> "
                + $"({make(depth - 1)}, {i} + 1 < {limit} && {Condition(0)}), {first})",
            2 => $"(loop {s} = {first}, {i} = {limit} while {i} {Pick(">", ">=")} ({start}) : "
                + $"({make(depth - 1)}, {i} - {Pick("1", "3")}))[0]",
            3 or 4 => $"iterate(\\({type} {s}, int {i}) -> {i} {stop} {limit} ? ({make(depth - 2)}, false) "
                + $": {Condition(1)} ? ({make(depth - 2)}, false) : ({Pick(s, make(depth - 2))}, true), {first})",
            _ => $"(loop {s} = {first} for {i} in ({start})..{limit} : {make(depth - 1)})",
        }));
    }

    private string TwoArrays(int depth)
    {
        var (first, second) = (Array(depth - 2), Array(depth - 2));
        return With(arrays, p => With(arrays, q => With(integers, i =>
            $"(loop {p} = {first}, {q} = {second} for {i} in 0..(b & 3) : "
            + $"({Array(depth - 1)}, {Array(depth - 2)}))[{random.Next(2)}]")));
    }

    private string With(List<string> scope, Func<string, string> build)
    {
        scope.Add($"x{names++}");
        string text = build(scope[^1]);
        scope.RemoveAt(scope.Count - 1);
        return text;
    }
}
