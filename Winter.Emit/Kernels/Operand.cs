using Winter.Marshalling;

namespace Winter.Kernels;

/// <summary>A value of the host's that lies at <paramref name="Offset"/> bytes into each element of a port.</summary>
internal sealed record Operand(int Port, Marshaller Marshaller, int Offset = 0);
