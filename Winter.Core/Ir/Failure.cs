namespace Winter.Ir;

/// <summary>The detail of an <see cref="Op.Check"/>: the fault that it raises.</summary>
internal sealed record Failure(FaultKind Kind) : IDetail;
