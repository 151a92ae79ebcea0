using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Code for varying bools, whose lanes are all ones or all zeros.</summary>
internal sealed class Masks(IlWriter il, LaneLayout layout)
{
    /// <summary>Only a batch that has no loop to park lanes in may be wider than this.</summary>
    public const int LanesInBits = 64;

    private readonly VectorType vectors = layout.Vectors;

    public Code[] And(Code[] a, Code[] b) => [.. a.Zip(b, (x, y) => vectors.Apply(il, Op.And, x, y))];

    public Code[] Not(Code[] a) => [.. a.Select(x => vectors.Apply(il, Op.Not, x))];

    public Code[] AndNot(Code[] a, Code[] b) => [.. a.Zip(b, (x, y) => vectors.Call(nameof(Vector128.AndNot), x, y))];

    /// <summary>
    /// Whether any lane of a vector of integers is negative, and so whether any lane of a mask is set.
    /// </summary>
    public Code Any(Code[] mask) => Code.Op(OpCodes.Cgt_Un, typeof(bool), SignBits(Union(mask)), Code.Of(0L));

    public Code All(Code[] mask) => Code.Op(
        OpCodes.Ceq,
        typeof(bool),
        SignBits(mask.Aggregate((a, b) => vectors.Apply(il, Op.And, a, b))),
        Code.Of((1L << (layout.Lanes / mask.Length)) - 1));

    /// <summary>Whether no bit is set in any of some vectors of integers.</summary>
    public Code IsZero(Code[] parts) =>
        Code.Call(parts[0].Type, "op_Equality", Union(parts), Code.Call(parts[0].Type, "get_Zero"));

    /// <summary>One bit for each of up to 64 lanes, from a multiple of 64 on.</summary>
    public Code Bits(Code[] mask, int firstLane = 0)
    {
        int lanesPerPart = layout.Lanes / mask.Length;
        return mask.Skip(firstLane / lanesPerPart).Take(LanesInBits / lanesPerPart)
            .Select((part, i) => Code.Op(OpCodes.Shl, typeof(ulong), SignBits(part), Code.Of(i * lanesPerPart)))
            .Aggregate((a, b) => Code.Op(OpCodes.Or, typeof(ulong), a, b));
    }

    public Code[] Select(Code[] mask, Code[] whenTrue, Code[] whenFalse) =>
        [.. Resize(mask, whenTrue.Length).Select((part, i) => vectors.Select(part, whenTrue[i], whenFalse[i]))];

    /// <summary>Makes the result of comparing vectors of any element into a bool.</summary>
    public Code[] FromComparison(Code[] compared)
    {
        var element = compared.Length == layout.PartsOf(IrType.I32) ? typeof(int) : typeof(long);
        return Resize([.. compared.Select(part => vectors.Reinterpret(part, element))], layout.PartsOf(IrType.Bool));
    }

    /// <summary>The same signed integers in lanes of the width that takes this many parts.</summary>
    public Code[] Resize(Code[] mask, int parts) =>
        mask.Length == parts ? mask : mask.Length < parts ? Widen(mask) : Narrow(mask);

    /// <summary>Doubles the width of each lane, keeping its value.</summary>
    public Code[] Widen(Code[] parts) => [.. Array.ConvertAll(parts, il.Keep).SelectMany(part =>
        new[] { vectors.Call(nameof(Vector128.WidenLower), part), vectors.Call(nameof(Vector128.WidenUpper), part) })];

    /// <summary>Halves the width of each lane: an integer keeps its low bits, and a double is rounded.</summary>
    public Code[] Narrow(Code[] parts) =>
        [.. parts.Chunk(2).Select(pair => vectors.Call(nameof(Vector128.Narrow), pair))];

    private Code Union(Code[] parts) => parts.Length == 1
        ? parts[0]
        : vectors.Apply(il, Op.Or, Union(parts[..(parts.Length / 2)]), Union(parts[(parts.Length / 2)..]));

    private Code SignBits(Code vector) =>
        Code.Op(OpCodes.Conv_U8, typeof(ulong), vectors.Call(nameof(Vector128.ExtractMostSignificantBits), vector));
}
