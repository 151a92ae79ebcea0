namespace Winter.Passes;

/// <summary>The limits that code must keep to as it runs. Those left out cost nothing.</summary>
[Flags]
internal enum Metering { None = 0, Steps = 1, Allocation = 2, Polling = 4 }
