namespace Winter.Simd;

/// <summary>How an instruction is run for a batch.</summary>
internal enum Mode
{
    /// <summary>Once, in scalar code, since it does the same for every lane.</summary>
    Uniform,
    Vector,

    /// <summary>In scalar code, once for each active lane.</summary>
    LaneByLane,
}
