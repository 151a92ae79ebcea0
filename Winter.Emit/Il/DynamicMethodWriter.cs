using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Winter.Il;

/// <summary>
/// Writes a <see cref="DynamicMethod"/>, which may refer to objects that then live as long as it does.
/// </summary>
internal sealed class DynamicMethodWriter : IlWriter
{
    private const int ObjectsPerBlock = 8;

    private static readonly ConditionalWeakTable<DynamicMethod, List<object>> KeptAlive = [];

    private readonly Type[] parameterTypes;
    private object?[] block = [];
    private int used;

    public DynamicMethodWriter(string name, Type returnType, params Type[] parameterTypes)
        : this(new DynamicMethod(name, returnType, parameterTypes, restrictedSkipVisibility: true), parameterTypes)
    {
    }

    private DynamicMethodWriter(DynamicMethod method, Type[] parameterTypes) : base(method.GetILGenerator())
    {
        this.parameterTypes = parameterTypes;
        Method = method;
        Method.InitLocals = false;
    }

    public DynamicMethod Method { get; }

    public Code[] Arguments => [.. parameterTypes.Select((_, index) => Argument(index))];

    public Code Argument(int index) => Code.Argument(index, parameterTypes[index]);

    /// <summary>A new method with the same name and signature.</summary>
    public DynamicMethodWriter Redeclare() => new(Method.Name, Method.ReturnType, parameterTypes);

    /// <summary>Code that reads <paramref name="value"/>, as cheaply as a static field.</summary>
    public Code Embed(object value, Type? type = null)
    {
        var (code, fill) = Reserve(type ?? value.GetType());
        fill(value);
        return code;
    }

    /// <summary>
    /// Code that reads an object which does not exist yet, and the way to supply it before the code runs.
    /// </summary>
    public (Code Code, Action<object> Fill) Reserve(Type type)
    {
        if (used == block.Length)
        {
            (block, used) = (GC.AllocateArray<object?>(ObjectsPerBlock, pinned: true), 0);
            KeepAlive(block);
        }

        var (objects, index) = (block, used++);
        return (Code.AddressOf(objects, index).Read(typeof(object)).As(type), value => objects[index] = value);
    }

    /// <summary>The address of an array on the pinned heap.</summary>
    public Code EmbedAddress(byte[] pinned)
    {
        KeepAlive(pinned);
        return Code.AddressOf(pinned);
    }

    private void KeepAlive(object value) => KeptAlive.GetOrCreateValue(Method).Add(value);
}
