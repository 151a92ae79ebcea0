using System.Reflection;
using System.Reflection.Emit;
using Winter.Il;
using static System.FormattableString;

namespace Winter.Gpu.Emission;

/// <summary>
/// Emits a kernel into a collectible assembly, since ILGPU cannot read a <see cref="DynamicMethod"/>. Names reach
/// OpenCL C and PTX as they are, so every one is made up here and none comes from a program.
/// </summary>
internal sealed class KernelModule
{
    /// <summary>The project file lets an assembly of this name see <see cref="Intrinsics"/>.</summary>
    private const string AssemblyName = "Winter.Gpu.Kernel";

    private readonly ModuleBuilder module = AssemblyBuilder
        .DefineDynamicAssembly(new AssemblyName(AssemblyName), AssemblyBuilderAccess.RunAndCollect)
        .DefineDynamicModule(AssemblyName);

    private readonly TypeBuilder owner;
    private int names;

    private KernelModule()
    {
        owner = module.DefineType("Kernel", TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed);
    }

    /// <summary>Gives a kernel's entry, which takes a thread's index and each <see cref="KernelBuffer"/>.</summary>
    /// <param name="parts">
    /// Programs with the same number of ports. <see cref="Control.Part"/> says which one to run.
    /// </param>
    public static MethodInfo Emit(params IReadOnlyList<KernelProgram> parts)
    {
        var module = new KernelModule();
        var parameters = EntryEmitter.ParameterTypes(parts[0].Plan);
        Code[] arguments = [.. parameters.Select((type, index) => Code.Argument(index, type))];
        var (entry, il) = module.DefineMethod("Winter", typeof(void), parameters);
        var control = new View(il, EntryEmitter.ArgumentOf(KernelBuffer.Control));
        foreach (var (index, part) in parts.Index())
        {
            var (method, body) = module.DefineMethod("Element", typeof(void), parameters);
            EntryEmitter.Emit(new Callees(module, part), body);
            il.When(
                Instructions.Equal(control.Load(typeof(int), Frame.Offset(Control.Part)), KernelWriter.Int(index)),
                () => il.Do(Code.Call(method, arguments)));
        }

        il.Return();
        return module.owner.CreateType().GetMethod(entry.Name)!;
    }

    public static string FieldName(int index) => Invariant($"Part{index}");

    public (MethodInfo Method, KernelWriter Il) DefineMethod(string kind, Type result, Type[] parameters)
    {
        var method = owner.DefineMethod(
            Invariant($"{kind}{names++}"), MethodAttributes.Public | MethodAttributes.Static, result, parameters);
        method.SetImplementationFlags(MethodImplAttributes.NoInlining);
        for (int i = 0; i < parameters.Length; i++)
        {
            method.DefineParameter(i + 1, ParameterAttributes.None, Invariant($"argument{i}"));
        }

        return (method, new KernelWriter(method.GetILGenerator()));
    }

    public Type DefineStruct(Type[] fields)
    {
        const TypeAttributes Struct = TypeAttributes.Public | TypeAttributes.Sealed | TypeAttributes.SequentialLayout;
        var type = module.DefineType(Invariant($"Results{names++}"), Struct, typeof(ValueType));
        foreach (var (index, field) in fields.Index())
        {
            type.DefineField(FieldName(index), field, FieldAttributes.Public);
        }

        return type.CreateType();
    }
}
