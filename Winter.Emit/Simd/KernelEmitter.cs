using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Emits the loop over a row of batches, with the kernel's function inside it.</summary>
internal sealed class KernelEmitter
{
    private readonly KernelPlan plan;
    private readonly LaneCompiler kernel;
    private readonly IrFunction function;
    private readonly DynamicMethodWriter il;
    private readonly LaneEmitter emitter;
    private readonly ParkingEmitter? parking;

    public KernelEmitter(KernelPlan plan, Uniformity uniformity, LaneCompiler kernel, ParkingSite? site)
    {
        this.plan = plan;
        this.kernel = kernel;
        function = uniformity.Function;
        il = new DynamicMethodWriter(function.Name, typeof(void), KernelFrame.MethodParameters);
        emitter = new LaneEmitter(il, uniformity, kernel);
        parking = site is null ? null : new ParkingEmitter(il, kernel, site);
    }

    private LaneLayout Layout => kernel.Layout;

    private LaneValues Values => emitter.Values;

    private Variable[] Parameters => function.Body.Parameters;

    /// <summary>The second parameter is the row, which a batch that is one row high agrees on.</summary>
    public static Uniformity Analyze(KernelPlan plan, LaneLayout layout) => new UniformityCache().For(
        plan.Function,
        [.. plan.Function.ParameterTypes.Select((_, i) => i == 1 ? layout.Rows > 1 : i < plan.FirstUniform)]);

    public KernelCode Emit()
    {
        int portTable = kernel.Frame.Allocate(plan.Strides.Length * nint.Size);
        var ports = new Ports(il, kernel, Values.Conversions, plan, portTable);
        var mask = kernel.NewPlace(IrType.Bool, varies: true);
        var batches = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.Batches)));
        il.Unless(batches, ShowStack);
        var uniforms = Array.ConvertAll(Parameters[plan.FirstUniform..], ReceiveUniform);
        var x = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.X)));
        var y = il.Save(KernelFrame.Header.Field(nameof(FrameHeader.Y)));
        Values.Bind(Parameters[1], Values.Varies(Parameters[1]) ? Spread(y, lane => lane / Layout.Columns) : [y]);
        emitter.EmitPrologue();

        il.While(batches, () =>
        {
            EmitBatch(x, ports, mask);
            if (parking is not null)
            {
                il.If(ParkingEmitter.HasParked, () => il.Return());
            }

            ports.Advance();
            il.Assign(x, x.Plus(Code.Of(Layout.Columns)));
            il.Assign(batches, batches.Minus(Code.Of(1)));
        });
        il.Return();
        return new KernelCode(kernel.EntryTo(il, function).CreateDelegate<KernelMethod>(), plan, Layout)
        {
            Ports = portTable,
            Staging = Array.ConvertAll(plan.Strides, stride => kernel.Frame.Allocate(stride * Layout.Lanes)),
            Mask = mask,
            Uniforms = uniforms,
            Constants = kernel.Constants.All,
            SavedRows = parking?.Rows ?? [],
            TurnsBetweenLooks = parking?.Site.TurnsBetweenLooks ?? 0,
            FrameBytes = kernel.Frame.Bytes,
            FrameReferences = kernel.Frame.References,
            Fallbacks = [.. kernel.Fallbacks.Distinct()],
        };
    }

    private void ShowStack()
    {
        var vector = il.Locals.Take(Layout.VectorOf(IrType.I32));
        il.Do(KernelFrame.Header.FieldAddress(nameof(FrameHeader.VectorOnStack)).Write(vector.Address.ToNative()));
        il.Return();
    }

    private Place ReceiveUniform(Variable parameter)
    {
        var place = kernel.NewPlace(parameter.Type, varies: false);
        Values.Save(parameter, place.Load());
        return place;
    }

    private void EmitBatch(Local x, Ports ports, Place mask)
    {
        il.Do(KernelFrame.Header.FieldAddress(nameof(FrameHeader.X)).Write(x));
        foreach (var (name, left) in kernel.Budgets)
        {
            var whole = il.Save(Layout.Vectors.Broadcast(KernelFrame.Header.Field(name)));
            Values.Conversions.Store(left, [.. Enumerable.Repeat(whole, Layout.PartsOf(IrType.I64))], IrType.I64);
        }

        Values.Save(Parameters[0], Spread(x, lane => lane % Layout.Columns));
        foreach (var (parameter, column) in Parameters[2..].Zip(plan.Inputs))
        {
            Values.Save(parameter, ports.Load(column));
        }

        emitter.EmitBody(mask.Load(), parking);
        ports.Store(Array.ConvertAll(function.Body.Results, Values.Read));
    }

    /// <summary>One coordinate of each lane, given that of the first.</summary>
    private Code[] Spread(Code origin, Func<int, int> offsetOfLane) => Array.ConvertAll(
        Layout.ForEachLane(offsetOfLane),
        offsets => Layout.Vectors.Apply(il, Op.Add, Layout.Vectors.Broadcast(origin), offsets));
}
