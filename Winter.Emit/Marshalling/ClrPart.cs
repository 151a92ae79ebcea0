using Winter.Il;

namespace Winter.Marshalling;

/// <summary>One field of a .NET struct or class, or one element of a tuple, an inline array or a SIMD vector.</summary>
/// <param name="Name">The name that the host's code uses, if it has one.</param>
/// <param name="Type">Its type.</param>
/// <param name="Address">Goes from the object, or from the address of the struct, to the address of the part.</param>
internal sealed record ClrPart(string? Name, Type Type, Func<Code, Code> Address);
