namespace Winter.Ir;

/// <summary>How many scalars a value holds, and where.</summary>
internal enum Form : byte
{
    Scalar,

    /// <summary>Two or more 32- or 64-bit numbers in one SIMD register. Only the scalar back end meets these.</summary>
    Vector,

    /// <summary>A managed array. A buffer of <see cref="Kind.Object"/> may hold other buffers.</summary>
    Buffer,

    /// <summary>
    /// A mutable array of numbers in the function's frame. Regions never yield one, and calls never take one.
    /// </summary>
    Slot,
}
