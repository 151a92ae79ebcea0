using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Winter.Il;

/// <summary>
/// IL that leaves one value on the stack, or none if its type is void. Building one emits nothing: it is written,
/// operands first, each time that it is handed to an <see cref="IlWriter"/>.
/// </summary>
internal class Code(Type type, Code[] operands, Action<ILGenerator>? finish, bool isCheap = false)
{
    /// <summary>What writes each opcode that has no argument. One of two bytes starts with 0xFE.</summary>
    private static readonly Action<ILGenerator>?[] Writers = new Action<ILGenerator>?[512];

    public Type Type { get; } = type;

    /// <summary>Whether this only reads a local or a constant, so that writing it twice costs nothing.</summary>
    public bool IsCheap { get; } = isCheap;

    public static Code Of(int value) => new(typeof(int), [], il => il.Emit(OpCodes.Ldc_I4, value), isCheap: true);

    public static Code Of(long value) => new(typeof(long), [], il => il.Emit(OpCodes.Ldc_I8, value), isCheap: true);

    public static Code Of(float value) => new(typeof(float), [], il => il.Emit(OpCodes.Ldc_R4, value), isCheap: true);

    public static Code Of(double value) => new(typeof(double), [], il => il.Emit(OpCodes.Ldc_R8, value), isCheap: true);

    public static Code Null(Type type) => new(type, [], il => il.Emit(OpCodes.Ldnull), isCheap: true);

    /// <summary>The address of an element of an array on the pinned heap, which the caller keeps alive.</summary>
    public static unsafe Code AddressOf<T>(T[] pinned, int index = 0) =>
        Of((long)Unsafe.AsPointer(ref pinned[index])).ToNative();

    public static Code Argument(int index, Type type) =>
        new(type, [], il => il.Emit(OpCodes.Ldarg, (short)index), isCheap: true);

    public static Code Op(OpCode opCode, Type type, params Code[] operands) =>
        new(type, operands, Writers[(byte)opCode.Value + (256 * (opCode.Size - 1))] ??= WriterOf(opCode));

    public static Code Call(MethodInfo method, params Code[] arguments) =>
        new(method.ReturnType, arguments, il => il.Emit(OpCodes.Call, method));

    /// <summary>
    /// Calls the static method that takes exactly these arguments, inferring a type argument if it has one.
    /// </summary>
    public static Code Call(Type owner, string name, params Code[] arguments) =>
        Call(Methods.Find(owner, name, [], arguments), arguments);

    public static Code Call(Type owner, string name, Type[] typeArguments, params Code[] arguments) =>
        Call(Methods.Find(owner, name, typeArguments, arguments), arguments);

    /// <summary>Calls the only constructor of <paramref name="type"/>.</summary>
    public static Code New(Type type, params Code[] arguments) =>
        new(type, arguments, il => il.Emit(OpCodes.Newobj, type.GetConstructors()[0]));

    public void Emit(ILGenerator il)
    {
        foreach (var operand in operands)
        {
            operand.Emit(il);
        }

        finish?.Invoke(il);
    }

    /// <summary>The same IL under another type that the evaluation stack does not tell apart from this one.</summary>
    public Code As(Type other) => other == Type ? this : new(other, [this], null, IsCheap);

    public Code Plus(Code other) => Op(OpCodes.Add, Type, this, other);

    public Code Minus(Code other) => Op(OpCodes.Sub, Type, this, other);

    public Code Times(Code other) => Op(OpCodes.Mul, Type, this, other);

    /// <summary>Compares signed integers.</summary>
    public Code IsLessThan(Code other) => Op(OpCodes.Clt, typeof(bool), this, other);

    /// <summary>This address, or this non-negative integer, as a native integer.</summary>
    public Code ToNative() => Op(OpCodes.Conv_U, typeof(nint), this);

    /// <summary>Reads a field of this struct, object or reference to a struct.</summary>
    public Code Field(string name)
    {
        var field = FieldNamed(name);
        return new(field.FieldType, [this], il => il.Emit(OpCodes.Ldfld, field));
    }

    /// <summary>A reference to a field of this object or reference to a struct.</summary>
    public Code FieldAddress(string name)
    {
        var field = FieldNamed(name);
        return new(field.FieldType.MakeByRefType(), [this], il => il.Emit(OpCodes.Ldflda, field));
    }

    /// <summary>This address, moved on by <paramref name="bytes"/>.</summary>
    public Code Offset(int bytes) => bytes == 0 ? this : Plus(Of(bytes));

    /// <summary>This address, moved on by a non-negative index times <paramref name="stride"/> bytes.</summary>
    public Code Offset(Code index, int stride) => Plus(index.ToNative().Times(Of(stride)));

    /// <summary>Reads what this address points to.</summary>
    public Code Read(Type target) => new(target, [this], il => il.Emit(OpCodes.Ldobj, target));

    /// <summary>Writes to where this address points.</summary>
    public Code Write(Code value) => new(typeof(void), [this, value], il => il.Emit(OpCodes.Stobj, value.Type));

    private static Action<ILGenerator> WriterOf(OpCode opCode) => il => il.Emit(opCode);

    private FieldInfo FieldNamed(string name)
    {
        var owner = Type.IsByRef ? Type.GetElementType()! : Type;
        return owner.GetField(name) ?? throw new MissingFieldException(owner.Name, name);
    }
}
