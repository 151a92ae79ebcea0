using Winter.Ir;

namespace Winter.Runtime;

/// <summary>One scalar of each element of a port, at a byte offset within the element.</summary>
internal readonly record struct Column(int Port, int Offset, IrType Type);
