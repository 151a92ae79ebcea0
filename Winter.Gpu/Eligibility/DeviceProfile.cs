namespace Winter.Gpu.Eligibility;

/// <summary>What about a device decides which code it can run, and which code it is given.</summary>
/// <param name="Name">For messages.</param>
internal sealed record DeviceProfile(string Name)
{
    public bool HasDouble { get; init; } = true;

    /// <summary>Whether float division and square roots are correctly rounded. OpenCL allows them 3 ULP.</summary>
    public bool RoundsFloatsCorrectly { get; init; } = true;

    /// <summary>Whether .NET runs the IL as it stands, as on ILGPU's CPU accelerator.</summary>
    public bool RunsIl { get; init; }
}
