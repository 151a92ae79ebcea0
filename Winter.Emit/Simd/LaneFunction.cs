using System.Reflection.Emit;

namespace Winter.Simd;

/// <summary>A function compiled for a batch. Its mask, arguments and results pass through the frame.</summary>
internal sealed record LaneFunction(DynamicMethod Method, Place Mask, Place[] Parameters, Place[] Results);
