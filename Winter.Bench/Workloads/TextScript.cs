using Winter.Bench.Harness;
using Winter.Bench.Races;

namespace Winter.Bench.Workloads;

/// <summary>A script that joins strings, and folds their characters with a closure chosen at run time.</summary>
internal static class TextScript
{
    public static Workload Workload { get; } = new("closures-and-strings", () =>
    {
        int[] keys = Inputs.Between<int>(Calls.Count, 0, 26);
        string[] names = [.. keys.Select((key, i) => $"player number {key * i}")];
        var score = Script.Compile("text").GetFunction<Func<string, int, int>>("score");
        return
        [
            Calls.Of(Contender.Plain, names, keys, Score),
            Calls.Of(Contender.Winter, names, keys, score),
        ];
    });

    private static Func<char, int> ShiftBy(int places) => c =>
    {
        int rest = (c - 97 + places) % 26;
        return 97 + (rest < 0 ? rest + 26 : rest);
    };

    private static Func<char, int> WeighBy(int factor) => c => c * factor;

    private static int Score(string name, int key)
    {
        var rule = key > 13 ? ShiftBy(key) : WeighBy(key);
        int total = 0;
        foreach (char c in "hello, " + name + "!")
        {
            total = (total * 31) + rule(c);
        }

        return total;
    }
}
