using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Emits the loop over a row of batches, with one version of the kernel's function inside it.</summary>
internal sealed class KernelEmitter
{
    private readonly KernelPlan plan;
    private readonly LaneCompiler kernel;
    private readonly IrFunction function;
    private readonly DynamicMethodWriter il;
    private readonly LaneEmitter emitter;
    private readonly ParkingEmitter? parking;
    private readonly Guesses? guesses;

    private KernelEmitter(
        KernelPlan plan, Uniformity uniformity, LaneCompiler kernel, ParkingSite? site, SpeculativeVersion? version)
    {
        this.plan = plan;
        this.kernel = kernel;
        function = uniformity.Function;
        il = new DynamicMethodWriter(function.Name, typeof(void), KernelFrame.MethodParameters);
        guesses = version is null ? null : new Guesses(version, il.NewLabel());
        emitter = new LaneEmitter(il, uniformity, kernel, guesses);
        parking = site is null ? null : new ParkingEmitter(il, kernel, site);
    }

    private LaneLayout Layout => kernel.Layout;

    private LaneValues Values => emitter.Values;

    private Variable[] Parameters => function.Body.Parameters;

    private bool MayOverlap => parking is null && MayRepeat(plan);

    /// <summary>Which parameters vary. The second is the row, which a batch that is one row high agrees on.</summary>
    public static bool[] Pattern(KernelPlan plan, int rows) =>
        [.. plan.Function.ParameterTypes.Select((_, i) => i == 1 ? rows > 1 : i < plan.FirstUniform)];

    public static bool OnlyWritesOutputs(IrFunction function) =>
        !function.Summary.Effects.HasFlag(Effects.CallsImpureHost) && !function.Body.Instructions.Any(Bins.MayAdd);

    public static Uniformity Analyze(KernelPlan plan, LaneLayout layout, UniformityCache cache) =>
        cache.For(plan.Function, Pattern(plan, layout.Rows));

    /// <summary>Writes each version for the same frame, and gives the way to make machine code of them.</summary>
    public static Func<KernelCode> Emit(
        KernelPlan plan, Uniformity uniformity, LaneCompiler kernel, ParkingSite? site, SpeculativeVersion? version)
    {
        int ports = kernel.Frame.Allocate(plan.Strides.Length * nint.Size);
        var mask = kernel.NewPlace(IrType.Bool, varies: true);
        var types = uniformity.Function.ParameterTypes[plan.FirstUniform..];
        var uniforms = Array.ConvertAll(types, type => kernel.NewPlace(type, varies: false));
        var speculative = version is null
            ? null
            : new KernelEmitter(plan, version.Uniformity, kernel, null, version).EmitMethod(ports, mask, uniforms);

        // The report is of the version that does nearly all the batches.
        var report = version is null ? null : kernel.Notes.ToArray();
        var general = new KernelEmitter(plan, uniformity, kernel, site, null);
        var method = general.EmitMethod(ports, mask, uniforms);
        var scalar = new Lazy<KernelMethod>(() => ElementEmitter.Emit(plan, kernel, ports, uniforms));
        return () => new KernelCode(method.CreateDelegate<KernelMethod>(), plan, kernel.Layout)
        {
            Speculative = speculative?.CreateDelegate<KernelMethod>(),
            Scalar = scalar,
            HasEdges = version is not null && MayRepeat(plan),
            MayOverlap = general.MayOverlap,
            Ports = ports,
            Staging = Array.ConvertAll(plan.Strides, stride => kernel.Frame.Allocate(stride * kernel.Layout.Lanes)),
            Mask = mask,
            Uniforms = uniforms,
            Constants = kernel.Constants.All,
            SavedRows = general.parking?.Rows ?? [],
            TurnsBetweenLooks = site?.TurnsBetweenLooks ?? 0,
            FrameBytes = kernel.Frame.Bytes,
            FrameReferences = kernel.Frame.References,
            Notes = [.. (report ?? [.. kernel.Notes]).Distinct()],
        };
    }

    /// <summary>Whether an element may be computed twice. An input might be the output, and have changed.</summary>
    private static bool MayRepeat(KernelPlan plan) => plan.Inputs is [] && OnlyWritesOutputs(plan.Function);

    private static Code HeaderAddress(string field) => KernelFrame.Header.FieldAddress(field);

    private DynamicMethod EmitMethod(int portTable, Place mask, Place[] uniforms)
    {
        var ports = new Ports(il, kernel, Values, plan, portTable);
        var batches = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.Batches)));
        il.Unless(batches, ShowStack);
        foreach (var (parameter, place) in Parameters[plan.FirstUniform..].Zip(uniforms))
        {
            Values.Save(parameter, place.Load());
        }

        foreach (var (ramp, stride) in guesses?.Version.Ramps.Zip(guesses.Version.Strides) ?? [])
        {
            Values.Bind(ramp, kernel.Constants.Ramp(ramp.Type, stride));
        }

        var x = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.X)));
        var y = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.Y)));
        Values.Bind(Parameters[1], Spread(Parameters[1], y, lane => lane / Layout.Columns));
        emitter.EmitPrologue(Parameters[plan.FirstUniform..].Append(Parameters[1]));

        var top = il.NewLabel();
        il.Mark(top);
        EmitBatch(x, ports, mask);
        if (parking is not null)
        {
            il.If(ParkingEmitter.HasParked, () => il.Return());
        }

        Advance(Code.Of(Layout.Columns));
        il.Assign(batches, batches.Minus(Code.Of(1)));
        if (MayOverlap)
        {
            il.Unless(batches, () => il.If(KernelFrame.Header.Field(nameof(FrameHeader.Overlap)), DrawBack));
        }

        il.JumpIf(batches, top);
        il.Return();
        if (guesses is not null)
        {
            il.Mark(guesses.GiveUp);
            il.Do(HeaderAddress(nameof(FrameHeader.HasGivenUp)).Write(Code.Of(1).As(typeof(bool))));
            il.Return();
        }

        return kernel.EntryTo(il, function);

        void Advance(Code columns)
        {
            ports.Advance(columns);
            il.Assign(x, x.Plus(columns));
        }

        void DrawBack()
        {
            Advance(il.Save(Code.Of(0).Minus(KernelFrame.Header.Field(nameof(FrameHeader.Overlap)))));
            il.Do(HeaderAddress(nameof(FrameHeader.Overlap)).Write(Code.Of(0)));
            il.Assign(batches, Code.Of(1));
        }
    }

    private void ShowStack()
    {
        var vector = il.Locals.Take(Layout.VectorOf(IrType.I32));
        il.Do(HeaderAddress(nameof(FrameHeader.VectorOnStack)).Write(vector.Address.ToNative()));
        il.Return();
    }

    private void EmitBatch(Local x, Ports ports, Place mask)
    {
        il.Do(HeaderAddress(nameof(FrameHeader.X)).Write(x));
        foreach (var (name, left) in kernel.Budgets)
        {
            var whole = il.Save(Layout.Vectors.Broadcast(KernelFrame.Header.Field(name)));
            Values.Conversions.Store(left, [.. Enumerable.Repeat(whole, Layout.PartsOf(IrType.I64))], IrType.I64);
        }

        Values.Save(Parameters[0], Spread(Parameters[0], x, lane => lane % Layout.Columns));
        var used = function.Body.Instructions.SelectMany(each => each.Uses()).Concat(function.Body.Results).ToHashSet();
        var inputs = Parameters[2..].Zip(plan.Inputs).Where(input => used.Contains(input.First)).ToList();
        var loaded = ports.Load(inputs.Select(input => input.Second));
        foreach (var (parameter, column) in inputs)
        {
            Values.Save(
                parameter, Values.Varies(parameter) ? loaded[column] : [FirstOfRun(loaded[column], column.Type)]);
        }

        emitter.EmitBody(mask.Load(), parking);
        ports.Store(Array.ConvertAll(function.Body.Results, Values.Read));
    }

    /// <summary>Gives the first lane of an input, or gives up the batch unless the others count up from it.</summary>
    private Local FirstOfRun(Code[] input, IrType type)
    {
        const string Reason = "gathers wherever an input that it uses as an index does not count up by one";
        kernel.Notes.Add(new(function.Span, Reason, IsFallback: false));
        var vectors = Layout.Vectors;
        input = Array.ConvertAll(input, il.Keep);
        var first = il.Save(new VectorElement(input[0], 0));
        var expected = Values.Broadcast(type, first)
            .Zip(kernel.Constants.Ramp(type, 1), (start, ramp) => vectors.Apply(il, Op.Add, start, ramp));
        Code[] differences = [.. input.Zip(expected, (a, b) => vectors.Apply(il, Op.Xor, a, b))];
        il.JumpUnless(Values.Masks.IsZero(differences), guesses!.GiveUp);
        return first;
    }

    /// <summary>One coordinate as its parameter takes it, given that of the first lane.</summary>
    private Code[] Spread(Variable parameter, Code origin, Func<int, int> offsetOfLane) => Values.Varies(parameter)
        ? Array.ConvertAll(
            Layout.ForEachLane(offsetOfLane),
            offsets => Layout.Vectors.Apply(il, Op.Add, Layout.Vectors.Broadcast(origin), offsets))
        : [origin];
}
