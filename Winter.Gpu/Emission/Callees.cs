using System.Reflection;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using static Winter.Gpu.Emission.KernelModule;

namespace Winter.Gpu.Emission;

/// <summary>
/// The functions of a program that were not inlined, and the calls of them. Each takes the control words, the data and
/// the meters before its arguments, and gives a struct of the meters and its results. Nothing goes by reference, since
/// OpenCL 1.2 has no pointer that can point at both global and private memory.
/// </summary>
internal sealed class Callees
{
    private const int Views = 2;

    private readonly Dictionary<IrFunction, MethodInfo> methods = [];

    public Callees(KernelModule module, KernelProgram program)
    {
        Program = program;
        foreach (var function in program.Functions.SkipLast(1))
        {
            methods[function] = Emit(module, function);
        }
    }

    public KernelProgram Program { get; }

    private int MeterCount => Program.CountsSteps ? 2 : 1;

    /// <summary>Writes a call, and stops the caller if the callee has stopped.</summary>
    public Code[] Call(Frame frame, IrFunction callee, Code[] arguments)
    {
        var il = frame.Il;
        var bundle = il.Save(
            Code.Call(methods[callee], [frame.Control.Code, frame.Data.Code, .. frame.Meters, .. arguments]));
        if (Program.Work.Loops(callee) || callee.Summary.Effects.HasFlag(Effects.Faults))
        {
            foreach (var (index, meter) in frame.Meters.Index())
            {
                il.Assign(meter, bundle.Field(FieldName(index)));
            }

            frame.StopIfOutOfFuel();
        }

        return [.. callee.ResultTypes.Select((_, index) => il.Save(bundle.Field(FieldName(MeterCount + index))))];
    }

    private static void Return(KernelWriter il, Type bundleType, Code[] parts)
    {
        var bundle = il.Locals.Take(bundleType);
        il.Do(new Code(typeof(void), [bundle.Address], generator => generator.Emit(OpCodes.Initobj, bundleType)));
        foreach (var (index, part) in parts.Index())
        {
            il.Do(bundle.Address.FieldAddress(FieldName(index)).Write(part));
        }

        il.Return(bundle);
    }

    private MethodInfo Emit(KernelModule module, IrFunction function)
    {
        var meters = Enumerable.Repeat(typeof(long), MeterCount).ToList();
        Type[] parameters = [View.Type, View.Type, .. meters, .. function.ParameterTypes.Select(KernelWriter.TypeOf)];
        var bundleType = module.DefineStruct([.. meters, .. function.ResultTypes.Select(KernelWriter.TypeOf)]);
        var (method, il) = module.DefineMethod("Function", bundleType, parameters);

        Code[] arguments = [.. parameters.Select((type, index) => Code.Argument(index, type)).Skip(Views)];
        var steps = Program.CountsSteps ? il.Save(arguments[1]) : null;
        var frame = new Frame(il, new View(il, 0), new View(il, 1), il.Save(arguments[0]), steps);
        var results = new FunctionEmitter(this, function, frame).Inline(arguments[MeterCount..]);
        Return(il, bundleType, [.. frame.Meters, .. results]);
        frame.OnStop(() => Return(il, bundleType, [frame.Fuel]));
        return method;
    }
}
