namespace Winter.Gpu.Emission;

/// <summary>Finds the words of <see cref="Control"/> that have no names.</summary>
internal static class ControlWords
{
    public static Control Origin(int port) => Control.FirstPort + (2 * port);

    public static Control Pitch(int port) => Origin(port) + 1;

    public static Control Uniform(int ports, int index) => Origin(ports) + index;
}
