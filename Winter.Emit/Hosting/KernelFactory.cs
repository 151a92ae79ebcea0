using Winter.Kernels;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>Finds the functions that each kind of kernel is made of.</summary>
internal sealed class KernelFactory(ProgramScope scope, KernelSettings settings)
{
    /// <summary>The commonest first.</summary>
    private static readonly int[] StencilRanks = [2, 3, 1];

    public KernelSettings Settings => settings;

    /// <summary>Makes a kernel under the program's compile budget.</summary>
    public static T Make<T>(
        ProgramScope scope, KernelOptions? options, Func<KernelFactory, T> make, CancellationToken cancellation)
    {
        // Code that a run had to make would be beyond this token, and would use up that run's time.
        var settings = new KernelSettings(scope.Limits, scope.ContextType, options ?? KernelOptions.Default)
        {
            IsEager = cancellation.CanBeCanceled || scope.Limits.Timeout is not null,
        };
        return scope.Compiling(() => make(new KernelFactory(scope, settings)), cancellation);
    }

    /// <summary>The types of a tuple's elements, or else the one type.</summary>
    public static Type[] ColumnsOf(Type type) =>
        ClrLayout.IsTuple(type) ? Array.ConvertAll(ClrLayout.PartsOf(type)!, part => part.Type) : [type];

    public KernelDefinition Map(string name, Type output, params Type[] inputs) =>
        OverElements(name, inputs, result => OutputsOf(result, output), ClrNames.Of(output));

    public ColumnKernel Columns(string name, Type[] inputs, Type[] outputs)
    {
        RequireElementTypes(inputs, nameof(inputs));
        RequireElementTypes(outputs, nameof(outputs));
        var definition = OverElements(name, inputs, result => OutputsOf(result, outputs), $"({ClrNames.Of(outputs)})");
        return new ColumnKernel(definition, inputs, outputs, settings);
    }

    /// <summary>A kernel of a function that has a parameter for each input, and no uniforms.</summary>
    public ColumnKernel Columns(FunctionSymbol function, Type[] inputs, Marshaller output)
    {
        var columns = InputsOf(function, inputs)
            ?? throw new ArgumentException($"Columns of ({ClrNames.Of(inputs)}) cannot all be given to Winter.");
        return new ColumnKernel(Define(function, columns, [output]), inputs, [output.ClrType], settings);
    }

    /// <summary>A function of so many coordinates.</summary>
    public KernelDefinition Grid(string name, int rank, Type output)
    {
        var coordinates = Coordinates(rank);
        var function = StartingWith(
            name,
            coordinates,
            result => OutputsOf(result, output) is not null,
            $"a kernel from ({string.Join<TypeSymbol>(", ", coordinates)}) to {ClrNames.Of(output)}");
        return Define(function, [], OutputsOf(function.ReturnType, output)!) with { Rank = rank };
    }

    public StencilKernel<T> Stencil<T>(string name)
        where T : unmanaged
    {
        string cell = ClrNames.Of(typeof(T));
        var request = Request(name, $"a stencil, from one to three ints and a varray of {cell} to {cell}");
        var natural = NaturalTypes.InWinter(typeof(T));
        foreach (int rank in StencilRanks)
        {
            TypeSymbol?[] first = [.. Coordinates(rank), natural is null ? null : new VArrayType(natural)];
            if (request.FindWithUniforms(first, likely: [natural], function => Fits(function, rank)) is { } found)
            {
                var definition = Define(found, [], []) with { Rank = rank, TakesState = true };
                return new StencilKernel<T>(definition, CellOf(found.ReturnType)!, settings);
            }
        }

        throw request.Failure();

        static bool Fits(FunctionSymbol function, int rank) => CellOf(function.ReturnType) is not null
            && Starts(function, [.. Coordinates(rank), new VArrayType(function.ReturnType)]);

        static Marshaller? CellOf(TypeSymbol type) =>
            SampleOf(type, typeof(T), Direction.ToWinter) is { IsPlain: true }
            && SampleOf(type, typeof(T), Direction.ToHost) is { IsPlain: true } plain
                ? plain
                : null;
    }

    /// <summary>Makes a reduction or a scan of what a function gives.</summary>
    public T Combining<T>(
        KernelDefinition map, string combine, Func<KernelDefinition, Combiner, KernelSettings, T> make)
    {
        var (type, result) = (map.Function.ReturnType, map.Outputs[0]);
        string stored = $"a reduction to {ClrNames.Of(result.ClrType)}, which must store all its fields";
        var partial = Marshallers.For(type, result.ClrType, Direction.Stored)
            ?? throw Request(map.Function.Name, stored).Failure();
        var wanted = new FunctionType([type, type], type);
        var request = Request(combine, wanted.ToString());
        var function = request.Best([type, type], f => f.Type == wanted)
            ?? request.AsCalled([type, type], f => f.Type == wanted);
        var entry = scope.Entry(RunningExtremes.Combining(function ?? throw request.Failure()), VectorLayout.Split);
        return make(map with { Outputs = [partial] }, new Combiner(entry, partial, result), settings);
    }

    public HistogramKernel<T> Histogram<T>(string name)
    {
        const string Sample = "a bin, or a tuple of a bin and weights";
        var definition = OverElements(
            name, [typeof(T)], result => Scatter.IsSample(ElementsOf(result)) ? [] : null, Sample);
        return new HistogramKernel<T>(definition, settings);
    }

    public OrbitKernel Orbit(string start, string step)
    {
        var first = StartingWith(start, [PrimitiveType.Int32], _ => true, "the start of an orbit, from an int");
        var state = first.ReturnType;
        var next = StartingWith(
            step,
            [state],
            result => AfterState(result, state) is { } sample && Scatter.IsSample(sample),
            $"the step of an orbit, from {state} to a tuple of {state}, a bin and any weights");
        return new OrbitKernel(
            Define(first, [], []) with { Rank = 1 }, Define(next, [], []) with { TakesState = true }, settings);
    }

    /// <summary>The step may be a function of one sample, or else of a varray of them.</summary>
    public BlockDefinition Block(string start, string step, Type? input, Type output)
    {
        var first = StartingWith(start, [], _ => true, "the start of a stream");
        var (state, starter) = (first.ReturnType, new BoxedCall(scope, first));
        string taken = input is null ? $"{state}" : $"({state}, {ClrNames.Of(input)})";
        var request = Request(
            step, $"a step from {taken} to ({state}, {ClrNames.Of(output)}), or one with varrays of the samples");
        var natural = NaturalTypes.InWinter(input ?? output);
        return Find(isWhole: false) ?? Find(isWhole: true) ?? throw request.Failure();

        BlockDefinition? Find(bool isWhole)
        {
            var sample = isWhole && natural is not null ? new VArrayType(natural) : natural;
            var found = request.FindWithUniforms(
                input is null ? [state] : [state, sample],
                likely: [natural],
                function => Starts(function, [state]) && Out(function) is not null
                    && (input is null || In(function) is not null));
            return found is null
                ? null
                : new(Start, found, scope.Entry(found, VectorLayout.Registers), In(found), Out(found)!, isWhole);

            Marshaller? In(FunctionSymbol function) => input is null
                ? null
                : SampleOf(OneOf(function.Type.Parameters.ElementAtOrDefault(1)), input, Direction.ToWinter);

            Marshaller? Out(FunctionSymbol function) => AfterState(function.ReturnType, state) is [var type]
                ? SampleOf(OneOf(type), output, Direction.ToHost)
                : null;

            TypeSymbol? OneOf(TypeSymbol? type) => isWhole ? (type as VArrayType)?.Element : type;
        }

        WinterValue Start(object?[] arguments) => starter.Run(
            CallArguments.Split(arguments, scope.ContextType, values => values.Length == first.Parameters.Count));
    }

    private static void RequireElementTypes(Type[] types, string name)
    {
        if (types is [] || Array.Exists(types, type => type is null || type.IsByRefLike || type.IsByRef
            || type.ContainsGenericParameters || type == typeof(void)))
        {
            throw new ArgumentException("There must be one or more types, each of which an array can hold.", name);
        }
    }

    private static TypeSymbol[] Coordinates(int rank) => [.. Enumerable.Repeat(PrimitiveType.Int32, rank)];

    private static bool Starts(FunctionSymbol function, TypeSymbol[] first) =>
        function.Type.Parameters.Take(first.Length).SequenceEqual(first);

    private static TypeSymbol[] ElementsOf(TypeSymbol type) =>
        type is TupleType tuple && TypeLayout.Of(type) is RecordLayout { IsBoxed: false }
            ? [.. tuple.Elements]
            : [type];

    /// <summary>The rest of a tuple that starts with a state.</summary>
    private static TypeSymbol[]? AfterState(TypeSymbol result, TypeSymbol state) =>
        result is TupleType && ElementsOf(result) is [var same, .. var rest] && same == state ? rest : null;

    private static Marshaller? SampleOf(TypeSymbol? type, Type clrType, Direction direction) =>
        type is not null && Marshallers.For(type, clrType, direction) is { } sample && ColumnFormat.Suits(sample)
            ? sample
            : null;

    /// <summary>One output takes the whole of a result, and several take a member each.</summary>
    private static Marshaller[]? OutputsOf(TypeSymbol result, params Type[] outputs)
    {
        var members = outputs.Length == 1 ? [result]
            : TypeLayout.Of(result) is RecordLayout { IsBoxed: true } ? null
            : Members.Of(result);
        var each = (members ?? []).Zip(outputs, (type, output) => Marshallers.For(type, output, Direction.ToHost));
        Marshaller[] found = [.. each.OfType<Marshaller>()];
        return members?.Count == outputs.Length && found.Length == outputs.Length ? found : null;
    }

    private static Marshaller[]? InputsOf(FunctionSymbol function, Type[] inputs) =>
        Marshallers.ForInputs([.. function.Type.Parameters.Take(inputs.Length)], inputs);

    /// <summary>The first input is an argument if any overload takes it, and otherwise may be the context.</summary>
    private KernelDefinition OverElements(
        string name, Type[] inputs, Func<TypeSymbol, Marshaller[]?> outputsOf, string result)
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
                natural,
                likely: natural,
                f => InputsOf(f, arguments) is not null && outputsOf(f.ReturnType) is not null);
            return function is null
                ? null
                : Define(function, InputsOf(function, arguments)!, outputsOf(function.ReturnType)!);
        }
    }

    private FunctionSymbol StartingWith(string name, TypeSymbol[] first, Func<TypeSymbol, bool> gives, string wanted)
    {
        var request = Request(name, wanted);
        return request.FindWithUniforms(first, likely: [], f => Starts(f, first) && gives(f.ReturnType))
            ?? throw request.Failure();
    }

    private KernelDefinition Define(FunctionSymbol function, Marshaller[] inputs, Marshaller[] outputs) =>
        new(function, scope.Entry(function, VectorLayout.Split), inputs, outputs);

    private FunctionRequest Request(string name, string wanted) =>
        new(scope, name ?? throw new ArgumentNullException(nameof(name)), () => wanted);
}
