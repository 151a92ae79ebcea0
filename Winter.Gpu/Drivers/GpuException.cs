namespace Winter;

/// <summary>Thrown when a device is missing or has too little memory, or when its driver fails.</summary>
public sealed class GpuException : Exception
{
    internal GpuException(string message, Exception? inner = null) : base(message, inner)
    {
    }

    internal static GpuException From(Exception error) =>
        new($"ILGPU failed: {error.GetBaseException().Message}", error);
}
