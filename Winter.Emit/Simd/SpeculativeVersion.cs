using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// What <see cref="Speculation"/> builds. The function's column, and any input that it takes to be consecutive, are
/// those of the first lane. Its last parameters are <i>ramps</i>: the number of each lane times one of the strides.
/// </summary>
internal sealed record SpeculativeVersion(Uniformity Uniformity, int[] Strides)
{
    public Variable[] Ramps { get; } = Uniformity.Function.Body.Parameters[^Strides.Length..];

    /// <summary>The two parts of a value that is a uniform plus a ramp.</summary>
    public (Value First, int Stride)? Split(Value value)
    {
        Value[] terms = value.Definition is { Op: Op.Add } sum ? sum.Operands : [Constant.Zero(value.Type), value];
        var (first, ramp) = Uniformity.Varies(terms[0]) ? (terms[1], terms[0]) : (terms[0], terms[1]);
        return Array.IndexOf(Ramps, ramp) is >= 0 and var index && !Uniformity.Varies(first)
            ? (first, Strides[index])
            : null;
    }

    /// <summary>The stride of an instruction that loads a run of elements from a buffer.</summary>
    public int? StrideOf(Instruction load) =>
        load is { Op: Op.Load, Operands: [var buffer, var index] } && !Uniformity.Varies(buffer)
        && Split(index) is { Stride: >= -Simd.Strides.MaxLoaded and <= Simd.Strides.MaxLoaded and var stride }
            ? stride
            : null;
}
