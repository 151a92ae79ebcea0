using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;

namespace Winter.Gpu.Running;

/// <summary>
/// The one way to an open device's driver. It lets threads in one at a time, for one launch or one copy, so that a long
/// run holds up no other.
/// </summary>
internal sealed class Connection(Driver driver) : IDisposable
{
    private readonly Lock gate = new();
    private bool isDisposed;

    public DeviceProfile Profile => driver.Profile;

    public T Use<T>(Func<Driver, T> action)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isDisposed, "GpuDevice");
            try
            {
                return action(driver);
            }
            catch (Exception error) when (Driver.IsFailure(error))
            {
                throw GpuException.From(error);
            }
        }
    }

    public void Use(Action action) => Use(_ =>
    {
        action();
        return true;
    });

    /// <summary>Does nothing once the device is disposed of, since that has freed everything.</summary>
    public void Free(Action free)
    {
        lock (gate)
        {
            try
            {
                if (!isDisposed)
                {
                    free();
                }
            }
            catch (Exception error) when (Driver.IsFailure(error))
            {
                // Once a CUDA device has failed it refuses every call. This must not hide the run that told of that.
            }
        }
    }

    public void Dispose() => Free(() =>
    {
        isDisposed = true;
        driver.Dispose();
    });
}
