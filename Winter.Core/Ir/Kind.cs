namespace Winter.Ir;

/// <summary>
/// What one scalar holds. <see cref="Object"/> is a managed reference: a box, a closure or a host's object.
/// </summary>
internal enum Kind : byte { Bool, I8, U8, I16, U16, I32, U32, I64, U64, F32, F64, Object }
