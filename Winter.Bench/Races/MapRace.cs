namespace Winter.Bench.Races;

/// <summary>A race of a map kernel. ISPC is given the count, the input, the uniforms and the output.</summary>
internal abstract class MapRace<TInput, TOutput>(string function, TInput[] input) : Race<TOutput>(input.Length)
    where TOutput : unmanaged
{
    public override object[] IspcArguments => [Input.Length, Input, .. IspcUniforms, Output];

    protected TInput[] Input { get; } = input;

    protected virtual object[] Uniforms => [];

    /// <summary>An array reaches ISPC as a pointer, so a race may need to add its length.</summary>
    protected virtual object[] IspcUniforms => Uniforms;

    public override void InCSharp() => Map(Input, Output);

    protected abstract void Map(ReadOnlySpan<TInput> input, Span<TOutput> output);

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var (kernel, uniforms) = (program.GetMapKernel<TInput, TOutput>(function, options), Uniforms);
        return () => kernel.Run(Input, Output, uniforms);
    }
}
