namespace Winter.Passes;

/// <summary>The limits that code must keep to as it runs. Those left out cost nothing.</summary>
[Flags]
internal enum Metering
{
    None = 0,
    Steps = 1,
    Allocation = 2,
    Polling = 4,

    /// <summary>
    /// Polling for code that has no deadline. A poll is a call, however seldom it is made, and the JIT keeps no vector
    /// in a register across one. That can make a loop three times as slow.
    /// </summary>
    Heeding = 8,
}
