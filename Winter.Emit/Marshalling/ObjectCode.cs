using System.Reflection;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Scalar;

namespace Winter.Marshalling;

/// <summary>The IL for .NET objects, which the back ends themselves have no need of.</summary>
internal static class ObjectCode
{
    /// <summary>Starts a method that has the signature of a delegate.</summary>
    public static DynamicMethodWriter NewMethod<TDelegate>(string name)
        where TDelegate : Delegate
    {
        var signature = HostSignature.OfDelegate(typeof(TDelegate))!;
        return new DynamicMethodWriter(name, signature.Result, signature.Parameters);
    }

    public static Code Text(string text) => new(typeof(string), [], il => il.Emit(OpCodes.Ldstr, text));

    /// <summary>Applies an instruction that names a type, and that gives a value of it.</summary>
    public static Code WithType(this Code value, OpCode opCode, Type type) =>
        new(type, [value], il => il.Emit(opCode, type));

    public static Code Boxed(this Code value) =>
        (value.Type.IsValueType ? value.WithType(OpCodes.Box, value.Type) : value).As(typeof(object));

    public static Code IsNull(this Code value) => Code.Op(OpCodes.Ceq, typeof(bool), value, Code.Null(typeof(object)));

    public static Code FieldAddress(this Code owner, FieldInfo field) =>
        new(field.FieldType.MakeByRefType(), [owner], il => il.Emit(OpCodes.Ldflda, field));

    /// <summary>Calls a method of an object by the name, which no other method of its type has.</summary>
    public static Code Call(this Code target, string name, params Code[] arguments) =>
        Code.Call((target.Type.GetElementType() ?? target.Type).GetMethod(name)!, [target, .. arguments]);

    /// <summary>Calls a method of an object, or of the struct at an address, with any override that it has.</summary>
    public static Code Call(this Code target, MethodInfo method, params Code[] arguments) => new(
        method.ReturnType,
        [target, .. arguments],
        il => il.Emit(target.Type.IsByRef ? OpCodes.Call : OpCodes.Callvirt, method));

    /// <summary>A local that holds the default value of a type.</summary>
    public static Local Blank(this IlWriter il, Type type)
    {
        var local = il.Locals.Take(type);
        il.Do(local.Address.WithType(OpCodes.Initobj, type));
        return local;
    }

    /// <summary>Gives a value that is not null, or throws an exception that says what Winter needed.</summary>
    public static Code NotNull(this IlWriter il, Code value)
    {
        value = il.Keep(value);
        var error = Code.Call(typeof(ObjectCode), nameof(NullError), Text(ClrNames.Of(value.Type)));
        il.If(value.IsNull(), () => il.Throw(error));
        return value;
    }

    public static ArgumentException NullError(string type) => new($"A null {type} cannot be given to Winter.");

    /// <summary>Does what <see cref="Op.Box"/> does.</summary>
    public static Code Box(IlWriter il, IrType[] types, Code[] leaves) =>
        il.Save(Boxes.New(il, AsLeaves(types, leaves)).As(typeof(object)));

    /// <summary>Does what <see cref="Op.Unbox"/> does.</summary>
    public static Code[] Unbox(IlWriter il, IrType[] types, Code box) => Boxes.Open(il.Keep(box), types);

    /// <summary>Makes the bundle that compiled code expects for leaves of these types.</summary>
    public static Code Pack(IlWriter il, IrType[] types, Code[] leaves) => Bundle.Pack(il, AsLeaves(types, leaves));

    private static Code[] AsLeaves(IrType[] types, Code[] values) =>
        [.. values.Zip(types, (value, type) => value.As(ClrTypes.Of(type)))];
}
