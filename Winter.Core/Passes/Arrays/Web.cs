using Winter.Ir;

namespace Winter.Passes;

/// <summary>Buffers that may be one another at run time, and that all leave the heap together or not at all.</summary>
/// <param name="Members">What makes, changes and merges them.</param>
/// <param name="Length">The length of the longest.</param>
internal sealed record Web(List<Variable> Members, int Length);
