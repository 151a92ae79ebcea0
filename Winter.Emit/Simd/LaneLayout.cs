using System.Numerics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// How a batch of elements lies in registers. Each varying value is several vectors, its <i>parts</i>, whose
/// instructions are interleaved to hide their latency. A lane is 32 or 64 bits wide; narrower integers are extended.
/// </summary>
/// <param name="Vectors">The type of one register.</param>
/// <param name="Lanes">The number of elements in a batch.</param>
/// <param name="HasWideMasks">
/// Whether bools have lanes of 64 bits, to match most of the values that they choose between.
/// </param>
/// <param name="Rows">
/// The height of the tile that a batch covers. Neighbours in a compact tile tend to branch alike.
/// </param>
internal sealed record LaneLayout(VectorType Vectors, int Lanes, bool HasWideMasks, int Rows)
{
    /// <summary>A wider batch would leave too much of a narrow picture's rows over.</summary>
    private const int MaxGridLanes = 64;

    /// <summary>Arrays are held once for each lane, and fewer lanes keep them in the cache.</summary>
    private const int MaxCachedSlotBytes = 256 << 10;

    /// <summary>Whether the processor has 32 vector registers, rather than 16.</summary>
    public static bool HasManyRegisters => Avx512F.IsSupported || AdvSimd.Arm64.IsSupported;

    public static int Registers => HasManyRegisters ? 32 : 16;

    public int Columns => Lanes >> BitOperations.TrailingZeroCount(Rows);

    /// <summary>The instruction set that has the operations which .NET's portable vectors lack.</summary>
    public Type? Native => Vectors.Bytes switch
    {
        64 when Avx512F.IsSupported => typeof(Avx512F),
        32 when Avx2.IsSupported => typeof(Avx2),
        _ => null,
    };

    public static LaneLayout Choose(KernelPlan plan, Uniformity uniformity, VectorType vectors)
    {
        var function = plan.Function;
        var instructions = function.Body.Descendants().ToList();
        var everywhere = CallGraph.Reachable(function).SelectMany(callee => callee.Body.Descendants()).ToList();

        // Callees are mostly the rare paths of the maths library, unless the function does little but call.
        bool mostlyCalls = instructions.Count(instruction => instruction.Op == Op.Call) * 4 > instructions.Count;
        bool isWide = IsMostlyWide(mostlyCalls ? everywhere : instructions);
        long slotBytes = everywhere.Where(instruction => instruction.Op == Op.Slot)
            .Sum(slot => (long)slot.SlotLength * StoredBytes(slot.Result.Type));
        int narrowLanes = vectors.Bytes / 4;
        int lanesPerVector = isWide ? narrowLanes / 2 : narrowLanes;
        int lanes = Math.Max(Interleaving.Choose(plan, uniformity) * lanesPerVector, narrowLanes);
        lanes = plan.IsGrid ? Math.Min(lanes, MaxGridLanes) : lanes;
        while (lanes > narrowLanes && lanes * slotBytes > MaxCachedSlotBytes)
        {
            lanes /= 2;
        }

        bool branches = function.Body.Contains(Op.Loop, Op.Call);
        return new LaneLayout(vectors, lanes, isWide, plan.IsGrid && branches ? lanes / narrowLanes : 1);
    }

    /// <summary>The layout with half the vectors in each value. Gives null if it has the fewest already.</summary>
    public LaneLayout? Halved() =>
        Lanes * sizeof(int) > Vectors.Bytes ? this with { Lanes = Lanes / 2, Rows = Math.Max(1, Rows / 2) } : null;

    /// <summary>The size of a lane in memory, where a bool is a byte like any other narrow value.</summary>
    public static int StoredBytes(IrType type) => Math.Max(4, type.ElementBytes);

    /// <summary>The element type of the vectors that hold a value.</summary>
    public Type ElementOf(IrType type) => type.Kind switch
    {
        Kind.Bool => HasWideMasks ? typeof(long) : typeof(int),
        Kind.I8 or Kind.I16 => typeof(int),
        Kind.U8 or Kind.U16 => typeof(uint),
        _ => type.ElementClrType,
    };

    /// <summary>The number of full batches that fit side by side in some columns.</summary>
    public int BatchesIn(int columns) => columns >> BitOperations.TrailingZeroCount(Columns);

    /// <summary>How far a last batch must reach back into the full ones, so as to end with some columns.</summary>
    public int OverlapIn(int columns) => -columns & (Columns - 1);

    public Type VectorOf(IrType type) => Vectors.Of(ElementOf(type));

    public int PartsOf(IrType type) => Lanes * (type.IsBool && HasWideMasks ? 8 : StoredBytes(type)) / Vectors.Bytes;

    /// <summary>A vector with one integer in every lane.</summary>
    public Code Splat(IrType type, long value) => Vectors.Broadcast(Number(type, Datum.Wrap(type.Kind, (ulong)value)));

    /// <summary>A vector of 32-bit integers, given the index of each within it.</summary>
    public Code Sequence(Func<int, int> element) =>
        Vectors.Create([.. Enumerable.Range(0, Vectors.Bytes / 4).Select(i => Code.Of(element(i)))]);

    /// <summary>The parts of a 32-bit integer, given its value in each lane.</summary>
    public Code[] ForEachLane(Func<int, int> value) =>
        [.. Enumerable.Range(0, Lanes).Chunk(Vectors.Bytes / 4).Select(lanes => Sequence(i => value(lanes[i])))];

    public Code Number(IrType type, Datum datum) => type.IsBool
        ? ScalarCode.Number(HasWideMasks ? IrType.I64 : IrType.I32, new Datum(0 - datum.Bits))
        : ScalarCode.Number(type, datum).As(ElementOf(type));

    /// <summary>Whether most of the arithmetic is on 64 bits. Floats count double, since integers only steer.</summary>
    private static bool IsMostlyWide(List<Instruction> instructions) => instructions
        .Where(instruction => instruction.Op.IsArithmetic() || instruction.Op == Op.Fma)
        .Select(instruction => instruction.Operands[^1].Type)
        .Where(type => !type.IsBool)
        .Sum(type => (type.ElementBytes == 8 ? 1 : -1) * (type.IsFloat ? 2 : 1)) > 0;
}
