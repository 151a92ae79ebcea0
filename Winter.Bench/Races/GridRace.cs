namespace Winter.Bench.Races;

/// <summary>A race of a grid kernel. ISPC is given the width, the height, the uniforms and the output.</summary>
internal abstract class GridRace<T>(string function, int width, int height) : Race<T>(width * height)
    where T : unmanaged
{
    public override object[] IspcArguments => [width, height, .. IspcUniforms, Output];

    protected virtual object[] Uniforms => [];

    /// <summary>An array reaches ISPC as a pointer, so a race may need to add its length.</summary>
    protected virtual object[] IspcUniforms => Uniforms;

    public override void InCSharp() => ByRows(Fill);

    protected void ByRows(Action<int, Span<T>> fill)
    {
        for (int y = 0; y < height; y++)
        {
            fill(y, Output.AsSpan(y * width, width));
        }
    }

    protected abstract void Fill(int y, Span<T> row);

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var (kernel, uniforms) = (program.GetGridKernel<T>(function, options), Uniforms);
        return () => kernel.Run(width, height, Output, uniforms);
    }
}
