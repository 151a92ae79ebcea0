namespace Winter.Passes;

/// <summary>A function's worst-case cost, or else the located reason that it has none.</summary>
internal sealed record CostResult(StaticCost? Cost, Diagnostic? Reason);
