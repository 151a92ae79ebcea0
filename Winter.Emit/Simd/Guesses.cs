using System.Reflection.Emit;

namespace Winter.Simd;

/// <summary>The speculative version that a method is written from, and where it jumps to give up a batch.</summary>
internal sealed record Guesses(SpeculativeVersion Version, Label GiveUp);
