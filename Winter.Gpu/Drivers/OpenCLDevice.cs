using Winter.Gpu.Eligibility;

namespace Winter.Gpu.Drivers;

/// <summary>A device as OpenCL describes it.</summary>
internal sealed unsafe record OpenCLDevice(nint Platform, nint Id)
{
    private const ulong AllTypes = 0xFFFF_FFFF;
    private const ulong GpuType = 1 << 2;
    private const ulong CorrectlyRoundedDivideAndSqrt = 1 << 7;

    private enum Property
    {
        Type = 0x1000,
        FloatConfiguration = 0x101B,
        GlobalMemoryBytes = 0x101F,
        IsLittleEndian = 0x1026,
        IsAvailable = 0x1027,
        HasCompiler = 0x1028,
        Name = 0x102B,
        DoubleConfiguration = 0x1032,
    }

    public bool IsGpu => (Number(Property.Type) & GpuType) != 0;

    public long MemoryBytes => (long)Number(Property.GlobalMemoryBytes);

    public DeviceProfile Profile => new(Name)
    {
        HasDouble = Number(Property.DoubleConfiguration) != 0,
        RoundsFloatsCorrectly = (Number(Property.FloatConfiguration) & CorrectlyRoundedDivideAndSqrt) != 0,
    };

    private string Name =>
        OpenCLApi.ReadText((size, text, needed) => OpenCLApi.GetDeviceInfo(Id, (int)Property.Name, size, text, needed));

    private bool IsUsable =>
        Number(Property.IsAvailable) != 0 && Number(Property.HasCompiler) != 0 && Number(Property.IsLittleEndian) != 0;

    /// <summary>A platform that fails, or has no devices, adds none.</summary>
    public static IEnumerable<OpenCLDevice> FindAll()
    {
        if (!OpenCLApi.IsInstalled || OpenCLApi.GetPlatforms(0, null, out int count) != OpenCLApi.Success)
        {
            return [];
        }

        nint[] platforms = new nint[count];
        return OpenCLApi.GetPlatforms(count, platforms, out _) == OpenCLApi.Success
            ? platforms.SelectMany(DevicesOf).Where(device => device.IsUsable)
            : [];
    }

    private static IEnumerable<OpenCLDevice> DevicesOf(nint platform)
    {
        if (OpenCLApi.GetDevices(platform, AllTypes, 0, null, out int count) != OpenCLApi.Success)
        {
            return [];
        }

        nint[] ids = new nint[count];
        return OpenCLApi.GetDevices(platform, AllTypes, ids.Length, ids, out _) == OpenCLApi.Success
            ? ids.Select(id => new OpenCLDevice(platform, id))
            : [];
    }

    /// <summary>A property of 32 or 64 bits, or zero if the device does not know it.</summary>
    private ulong Number(Property property)
    {
        ulong value = 0;
        return OpenCLApi.GetDeviceInfo(Id, (int)property, sizeof(ulong), &value, null) == OpenCLApi.Success ? value : 0;
    }
}
