using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>A byte, or a word of 32 bits, in one of several vectors.</summary>
internal readonly record struct Origin(int Source, int Index);

/// <summary>
/// Code that makes vectors out of any bytes of others. It moves whole words first, sharing the steps between the
/// results, and then the bytes within each word. What it takes and gives are vectors of ints.
/// </summary>
internal sealed class Shuffles(IlWriter il, LaneLayout layout, FrameConstants constants)
{
    /// <summary>The size of the blocks that most of x86's shuffles stay within.</summary>
    public const int BlockBytes = 16;

    private const int WordBytes = sizeof(int);

    /// <summary>The index with which a shuffle of bytes gives zero.</summary>
    private const byte Zero = 0x80;

    private const int MaxOrdersInRegisters = 12;

    private readonly VectorType vectors = layout.Vectors;
    private readonly HashSet<string> ordersInRegisters = [];

    /// <summary>
    /// Whether the only shuffle of two vectors works within blocks. Results that repeat in each block are then the
    /// cheapest by far.
    /// </summary>
    public bool PrefersBlocks => vectors == VectorType.Bits128 ? Sse.IsSupported : layout.Native == typeof(Avx2);

    /// <summary>
    /// Builds each result from the origins of its bytes, with zero for a byte that has none. The origins describe a
    /// whole vector, or else one block, and then all blocks are treated alike.
    /// </summary>
    public Code[] MoveBytes(Code[] sources, Origin?[][] results)
    {
        // A word with bytes from several others takes a layer for each.
        var layers = Array.ConvertAll(results, bytes => LayersOf(bytes).ToArray());
        var words = layers.SelectMany(each => each).DistinctBy(Key).ToArray();
        var moved = words.Select(Key).Zip(MoveWords(sources, words)).ToDictionary();
        return [.. results.Zip(layers, (bytes, own) => own
            .Select(layer => WithinBlocks(moved[Key(layer)], bytes.Length, place =>
                bytes[place] is { } origin && WordOf(origin) == layer[place / WordBytes]
                    ? (place % BlockBytes / WordBytes * WordBytes) + (origin.Index % WordBytes)
                    : null))
            .DefaultIfEmpty(layout.Splat(IrType.I32, 0))
            .Aggregate((a, b) => vectors.Apply(il, Op.Or, a, b)))];

        static string Key(Origin?[] layer) => string.Join(',', layer);
    }

    /// <summary>
    /// Puts the first <paramref name="size"/> bytes of each word side by side, at the vector's start.
    /// </summary>
    public Code Pack(Code words, int size)
    {
        if (layout.Native == typeof(Avx512F) && size < 3)
        {
            string name = size == 1 ? nameof(Avx512F.ConvertToVector128Byte) : nameof(Avx512F.ConvertToVector256Int16);
            var narrowed = Code.Call(typeof(Avx512F), name, words);
            return VectorType.Of(narrowed).Reinterpret(narrowed, typeof(int));
        }

        var inBlocks =
            WithinBlocks(words, BlockBytes, at => at < WordBytes * size ? (at / size * WordBytes) + (at % size) : null);
        var order = Enumerable.Range(0, vectors.Bytes / WordBytes).Select(word =>
            word < vectors.Bytes / BlockBytes * size
                ? new Origin(0, (word / size * WordBytes) + (word % size))
                : default(Origin?));
        return Permute([inBlocks], [.. order]);
    }

    /// <summary>Picks words by indices that are known only at run time. One out of range may give any word.</summary>
    public Code Permute(Code words, Code indices) => layout.Native switch
    {
        null => vectors.Call(nameof(Vector128.Shuffle), words, indices),
        var set when set == typeof(Avx2) => Code.Call(set, nameof(Avx2.PermuteVar8x32), words, indices),
        var set => Code.Call(set, nameof(Avx512F.PermuteVar16x32), words, indices),
    };

    private static Origin WordOf(Origin at) => at with { Index = at.Index / WordBytes };

    private static IEnumerable<Origin?[]> LayersOf(Origin?[] bytes)
    {
        Origin[][] needed =
            [.. bytes.Chunk(WordBytes).Select(word => word.OfType<Origin>().Select(WordOf).Distinct().ToArray())];
        return Enumerable.Range(0, needed.Max(words => words.Length))
            .Select(layer => Array.ConvertAll(needed, words => layer < words.Length ? words[layer] : default(Origin?)));
    }

    private static int[] SourcesOf(IEnumerable<Origin?> words) =>
        [.. words.OfType<Origin>().Select(word => word.Source).Distinct().Order()];

    private static bool IsInPlace(Origin?[] words, int source) =>
        words.Index().All(word => word.Item is not { } origin || origin.Source != source || origin.Index == word.Index);

    private Code WithinBlocks(Code vector, int period, Func<int, int?> originOf)
    {
        var order = Enumerable.Range(0, vectors.Bytes).Select(place => originOf(place % period)).ToArray();
        if (WithinWords(vector, order) is { } simpler)
        {
            return simpler;
        }

        // .NET's own shuffle counts from the start of the vector, and must see its indices to be quick.
        var set = layout.Native == typeof(Avx512F) ? typeof(Avx512BW) : layout.Native;
        byte[] indices = [.. order.Select((at, place) => (byte)(at + (set is null ? place & -BlockBytes : 0) ?? Zero))];
        var table = set is null || LaneLayout.HasManyRegisters
            ? layout.Sequence(word => BitConverter.ToInt32(indices, word * WordBytes))
            : constants.Of(indices);
        Code[] operands = [vectors.Reinterpret(vector, typeof(byte)), vectors.Reinterpret(table, typeof(byte))];
        return vectors.Reinterpret(Code.Call(set ?? vectors.Operations, nameof(Avx2.Shuffle), operands), typeof(int));
    }

    /// <summary>Does what a shuffle of bytes would by one mask or one shift of each word, if either can.</summary>
    private Code? WithinWords(Code vector, int?[] order)
    {
        int kept = Enumerable.Range(0, WordBytes).Sum(at => order[at] is null ? 0 : byte.MaxValue << (8 * at));
        if (IsEachWord(at => order[at] is null ? null : at))
        {
            return kept == -1 ? vector : vectors.Apply(il, Op.And, vector, constants.Broadcast(Constant.Of(kept)));
        }

        foreach (int up in Enumerable.Range(1 - WordBytes, (2 * WordBytes) - 1))
        {
            if (IsEachWord(at => at - up is >= 0 and < WordBytes ? at - up : null))
            {
                var (op, bits) = (up > 0 ? Op.Shl : Op.Shr, Code.Of(8 * Math.Abs(up)));
                var shifted = VectorType.Shift(op, vectors.Reinterpret(vector, typeof(uint)), bits);
                return vectors.Reinterpret(shifted, typeof(int));
            }
        }

        return null;

        bool IsEachWord(Func<int, int?> originOf) => order.Index().All(each =>
            each.Item == (each.Index % BlockBytes / WordBytes * WordBytes) + originOf(each.Index % WordBytes));
    }

    /// <summary>Builds each result from the origins of its words. One that has none may hold anything.</summary>
    public Code[] MoveWords(Code[] given, Origin?[][] results)
    {
        List<Code> sources = [.. given];
        foreach (int source in SourcesOf(results.SelectMany(words => words)))
        {
            sources[source] = il.Keep(given[source]);
        }

        return PrefersBlocks && Array.TrueForAll(results, words => words.Length * WordBytes == BlockBytes)
            ? ByPairs(sources, results)
            : ByHalves(sources, results);
    }

    /// <summary>
    /// Collects what the results need from each half of the sources into as few vectors as will hold it, so that each
    /// result is left with two sources. For n fields that takes about n log n permutes.
    /// </summary>
    private Code[] ByHalves(List<Code> sources, Origin?[][] results)
    {
        var wide = Array.FindAll(results, words => SourcesOf(words).Length > 2);
        int[] all = SourcesOf(wide.SelectMany(words => words));
        var rerouted = wide.ToDictionary(words => words, words => words.ToArray());
        foreach (int[] half in all.Chunk(Math.Max(1, (all.Length + 1) / 2)))
        {
            var (bins, size) = (new List<List<Origin?>>(), wide[0].Length);
            var places = new List<(Origin?[] Words, List<Origin?> Bin)>();
            foreach (var words in wide)
            {
                Origin?[] needed = [.. words.Where(word => word is { } at && half.Contains(at.Source)).Distinct()];
                if (SourcesOf(needed).Length > 1)
                {
                    var bin = bins.Find(each => each.Union(needed).Count() <= size) ?? [];
                    bins.AddRange(bin.Count == 0 ? [bin] : []);
                    bin.AddRange([.. needed.Except(bin)]);
                    places.Add((words, bin));
                }
            }

            var filled =
                ByHalves(sources, [.. bins.Select(bin => bin.Concat(new Origin?[size - bin.Count]).ToArray())]);
            foreach (var (words, bin) in places)
            {
                foreach (var (i, word) in words.Index().Where(word => bin.Contains(word.Item)))
                {
                    rerouted[words][i] = new Origin(sources.Count + bins.IndexOf(bin), bin.IndexOf(word));
                }
            }

            sources.AddRange(filled);
        }

        return [.. results.Select(words => il.Keep(Permute(sources, rerouted.GetValueOrDefault(words, words))))];
    }

    /// <summary>Picks words from one source or two.</summary>
    private Code Permute(List<Code> sources, Origin?[] words)
    {
        int[] used = SourcesOf(words);
        if (used.Length == 1)
        {
            return Moved(used[0]);
        }

        if (layout.Native == typeof(Avx512F))
        {
            var order = Order(at => at.Index + (at.Source == used[0] ? 0 : words.Length));
            return Code.Call(
                typeof(Avx512F), nameof(Avx512F.PermuteVar16x32x2), sources[used[0]], order, sources[used[1]]);
        }

        var isFirst = constants.Of(IrType.I32, i => words[i]?.Source == used[0] ? -1 : 0);
        return vectors.Select(isFirst, Moved(used[0]), Moved(used[1]));

        Code Moved(int source) =>
            IsInPlace(words, source) ? sources[source] : Permute(sources[source], Order(at => at.Index));

        Code Order(Func<Origin, int> indexOf) => Indices([.. words.Select(word => word is { } at ? indexOf(at) : 0)]);
    }

    /// <summary>The first few orders are left to the JIT, which keeps them in registers if it has many.</summary>
    private Code Indices(int[] order)
    {
        string key = string.Join(',', order);
        if (LaneLayout.HasManyRegisters && ordersInRegisters.Count < MaxOrdersInRegisters)
        {
            ordersInRegisters.Add(key);
        }

        return layout.Native is null || ordersInRegisters.Contains(key)
            ? layout.Sequence(word => order[word])
            : constants.Of(IrType.I32, word => order[word]);
    }

    /// <summary>
    /// One instruction takes two words of a block from one vector, and two from another. So each pair of a result's
    /// words is first brought into one vector, which has room for the pair of a second result.
    /// </summary>
    private Code[] ByPairs(List<Code> sources, Origin?[][] results)
    {
        var pairs = results.SelectMany(words => words.Chunk(2))
            .Select(pair => (A: pair[0] ?? pair[1] ?? default, B: pair[1] ?? pair[0] ?? default)).ToList();
        var joined = new Dictionary<(Origin A, Origin B), (Origin A, Origin B)>();
        var split = pairs.Where(pair => pair.A.Source != pair.B.Source).Distinct();
        foreach (var two in split.GroupBy(pair => (pair.A.Source, pair.B.Source)).SelectMany(alike => alike.Chunk(2)))
        {
            sources.Add(il.Save(Shuffle((two[0].A, two[^1].A), (two[0].B, two[^1].B))));
            foreach (var (i, pair) in two.Index())
            {
                joined[pair] = (new(sources.Count - 1, i), new(sources.Count - 1, i + 2));
            }
        }

        var halves = pairs.Select(pair => joined.GetValueOrDefault(pair, pair)).Chunk(2);
        return [.. results.Zip(halves, (words, both) => SourcesOf(words) is [var only] && IsInPlace(words, only)
            ? sources[only]
            : il.Save(Shuffle(both[0], both[1])))];

        Code Shuffle((Origin A, Origin B) low, (Origin A, Origin B) high)
        {
            int control = low.A.Index | (low.B.Index << 2) | (high.A.Index << 4) | (high.B.Index << 6);
            var set = vectors == VectorType.Bits128 ? typeof(Sse) : typeof(Avx);
            Code[] operands = [Floats(low.A), Floats(high.A), Code.Of(control).As(typeof(byte))];
            var floats = Code.Call(set, nameof(Sse.Shuffle), operands);
            return vectors.Reinterpret(floats, typeof(int));
        }

        Code Floats(Origin origin) => vectors.Reinterpret(sources[origin.Source], typeof(float));
    }
}
