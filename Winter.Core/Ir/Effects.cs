namespace Winter.Ir;

/// <summary>What limits the ways in which an instruction may be moved, shared or dropped.</summary>
[Flags]
internal enum Effects
{
    None = 0,

    /// <summary>Safe only where the program runs it: it leans on a check, allocates, or may never end.</summary>
    Partial = 1,

    /// <summary>Makes or reads mutable memory, so two that look alike are not one.</summary>
    Mutable = 2,

    /// <summary>May raise a fault, so it is kept even when its result is unused.</summary>
    Faults = 4,

    /// <summary>Can be observed each time it runs, so it is neither shared nor dropped.</summary>
    Ordered = 8,

    /// <summary>Needs the state of the running call: its budgets, its context or its histogram.</summary>
    UsesState = 16,

    /// <summary>May lead to calls of unbounded depth.</summary>
    Recurses = 32,

    /// <summary>Calls the host in a way that the host can observe, so it may not be run again.</summary>
    CallsImpureHost = 64,

    All = 127,
}
