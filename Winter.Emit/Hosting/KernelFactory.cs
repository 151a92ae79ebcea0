using Winter.Kernels;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>Finds the functions that each kind of kernel is made of.</summary>
internal sealed class KernelFactory(ProgramScope scope, KernelOptions? options)
{
    public KernelSettings Settings { get; } = new(scope.Limits, scope.ContextType, options ?? KernelOptions.Default);

    public KernelDefinition Map(string name, Type output, params Type[] inputs) =>
        OverElements(name, inputs, output, result => OutputOf(result, output) is not null, ClrNames.Of(output));

    public GridKernel<T> Grid<T>(string name)
    {
        TypeSymbol[] coordinates = [PrimitiveType.Int32, PrimitiveType.Int32];
        var function = StartingWith(
            name,
            coordinates,
            result => OutputOf(result, typeof(T)) is not null,
            $"a kernel from (int, int) to {ClrNames.Of(typeof(T))}");
        return new GridKernel<T>(Define(function, [typeof(int), typeof(int)], typeof(T)), Settings);
    }

    public ReduceKernel<TInput, TResult> Reduce<TInput, TResult>(string map, string combine)
    {
        var definition = Map(map, typeof(TResult), typeof(TInput));
        var type = definition.Function.ReturnType;
        var partial = Marshallers.For(type, typeof(TResult), Direction.Stored)
            ?? throw Request(map, $"a reduction to {ClrNames.Of(typeof(TResult))}, which must store all its fields")
                .Failure();
        var wanted = new FunctionType([type, type], type);
        var request = Request(combine, wanted.ToString());
        var function = request.Best([type, type], f => f.Type == wanted)
            ?? request.AsCalled([type, type], f => f.Type == wanted);
        var combining = RunningExtremes.Combining(function ?? throw request.Failure());
        var entry = scope.Entry(combining, VectorLayout.Split);
        return new(definition with { Output = partial }, entry, definition.Output!, Settings);
    }

    public HistogramKernel<T> Histogram<T>(string name)
    {
        const string Sample = "a bin, or a tuple of a bin and weights";
        var definition = OverElements(name, [typeof(T)], null, result => Scatter.IsSample(ElementsOf(result)), Sample);
        return new HistogramKernel<T>(definition, Settings);
    }

    public OrbitKernel Orbit(string start, string step)
    {
        var first = StartingWith(start, [PrimitiveType.Int32], _ => true, "the start of an orbit, from an int");
        var state = first.ReturnType;
        var next = StartingWith(
            step,
            [state],
            result => result is TupleType && ElementsOf(result) is [var same, .. var sample] && same == state
                && Scatter.IsSample(sample),
            $"the step of an orbit, from {state} to a tuple of {state}, a bin and any weights");
        return new OrbitKernel(Define(first, [typeof(int)], null), Define(next, [typeof(WinterValue)], null), Settings);
    }

    private static TypeSymbol[] ElementsOf(TypeSymbol type) =>
        type is TupleType tuple && TypeLayout.Of(type) is RecordLayout { IsBoxed: false }
            ? [.. tuple.Elements]
            : [type];

    private static Marshaller? OutputOf(TypeSymbol type, Type clrType) =>
        Marshallers.For(type, clrType, Direction.ToHost);

    private static Marshaller[]? MarshallersFor(FunctionSymbol function, Type[] inputs) =>
        Marshallers.ForInputs([.. function.Type.Parameters.Take(inputs.Length)], inputs);

    /// <summary>The first input is an argument if any overload takes it, and otherwise may be the context.</summary>
    private KernelDefinition OverElements(
        string name, Type[] inputs, Type? output, Func<TypeSymbol, bool> gives, string result)
    {
        var request = Request(name, $"a kernel from ({ClrNames.Of(inputs)}) to {result}");
        return Find(inputs)
            ?? (HostSignature.IsContext(inputs[0], scope.ContextType) && Find(inputs[1..]) is { } found
                ? found with { ElementContext = inputs[0] }
                : throw request.Failure());

        KernelDefinition? Find(Type[] arguments)
        {
            var natural = Array.ConvertAll(arguments, NaturalTypes.InWinter);
            var function = request.FindWithUniforms(
                natural, likely: natural, f => MarshallersFor(f, arguments) is not null && gives(f.ReturnType));
            return function is null ? null : Define(function, arguments, output);
        }
    }

    private FunctionSymbol StartingWith(string name, TypeSymbol[] first, Func<TypeSymbol, bool> gives, string wanted)
    {
        var request = Request(name, wanted);
        return request.FindWithUniforms(first, likely: [], Fits) ?? throw request.Failure();

        bool Fits(FunctionSymbol function) =>
            function.Type.Parameters.Take(first.Length).SequenceEqual(first) && gives(function.ReturnType);
    }

    private KernelDefinition Define(FunctionSymbol function, Type[] inputs, Type? output) => new(
        function,
        scope.Entry(function, VectorLayout.Split),
        MarshallersFor(function, inputs)!,
        output is null ? null : OutputOf(function.ReturnType, output),
        ElementContext: null);

    private FunctionRequest Request(string name, string wanted) =>
        new(scope, name ?? throw new ArgumentNullException(nameof(name)), () => wanted);
}
