using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>Converts one node of a recursive value, and asks the <see cref="NodeWalk"/> for those below it.</summary>
internal delegate object? NodeConversion(object? value, ref RunState state, FaultSite site);
