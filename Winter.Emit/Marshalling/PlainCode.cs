using System.Buffers.Binary;
using System.Reflection;
using System.Reflection.Metadata;

namespace Winter.Marshalling;

/// <summary>
/// Reads the IL of the host's accessors and constructors, to prove that they only move values to and from fields. A
/// struct of such parts is read and written as it lies. Whatever is not understood here is called instead.
/// </summary>
internal sealed class PlainCode
{
    /// <summary>A constructor may call another, which may call setters.</summary>
    private const int MaxDepth = 4;

    private const int TwoBytePrefix = 0xFE;

    // What the stack holds is this, a FieldInfo for what that field had at first, or the number of an argument.
    private static readonly object Self = new();

    private readonly Dictionary<FieldInfo, object> stored = [];

    private PlainCode()
    {
    }

    /// <summary>The field that a getter gives, if that is all that it does.</summary>
    public static FieldInfo? FieldReadBy(MethodInfo getter)
    {
        var code = new PlainCode();
        return code.Run(getter, [Self], 0) is [FieldInfo field] && code.stored.Count == 0 ? field : null;
    }

    /// <summary>Whether all that a setter or a constructor does is to put each argument in its field.</summary>
    public static bool OnlyStores(MethodBase method, FieldInfo?[] fields)
    {
        var code = new PlainCode();
        return code.Run(method, [Self, .. fields.Select((_, index) => (object)index)], 0) is []
            && code.stored.Count == fields.Length
            && fields.Index().All(each => each.Item is { } field && each.Index.Equals(code.Load(field)));
    }

    /// <summary>Whether a constructor, whatever else it does, puts an argument in a field as it was given.</summary>
    public static bool StoresArgument(ConstructorInfo constructor, int index, FieldInfo field)
    {
        ReadOnlySpan<byte> il = constructor.GetMethodBody()?.GetILAsByteArray();
        byte number = (byte)(index + 1);
        byte[] load = number <= 3 ? [(byte)((int)ILOpCode.Ldarg_0 + number)] : [(byte)ILOpCode.Ldarg_s, number];
        byte[] token = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(token, field.MetadataToken);
        return il.IndexOf([.. load, (byte)ILOpCode.Stfld, .. token]) >= 0
            && il.IndexOf([(byte)ILOpCode.Starg_s, number]) < 0;
    }

    private object Load(FieldInfo field) => stored.GetValueOrDefault(field, field);

    /// <summary>Gives what is on the stack when the method returns, or null if it does anything else.</summary>
    private object[]? Run(MethodBase method, object[] arguments, int depth)
    {
        if (depth == MaxDepth || method.GetMethodBody() is not { ExceptionHandlingClauses.Count: 0 } body)
        {
            return null;
        }

        var (stack, locals) = (new Stack<object>(), new Dictionary<int, object>());
        for (ReadOnlySpan<byte> il = body.GetILAsByteArray(); !il.IsEmpty;)
        {
            int first = Take(ref il, 1);
            var op = (ILOpCode)(first == TwoBytePrefix ? (first << 8) | Take(ref il, 1) : first);
            switch (op)
            {
                // An unoptimised build adds these two, and passes its result through a local.
                case ILOpCode.Nop:
                case ILOpCode.Br_s when Take(ref il, 1) == 0:
                    break;
                case >= ILOpCode.Ldarg_0 and <= ILOpCode.Ldarg_3 or ILOpCode.Ldarg_s:
                    stack.Push(arguments[op == ILOpCode.Ldarg_s ? Take(ref il, 1) : op - ILOpCode.Ldarg_0]);
                    break;
                case >= ILOpCode.Stloc_0 and <= ILOpCode.Stloc_3 or ILOpCode.Stloc_s:
                    locals[op == ILOpCode.Stloc_s ? Take(ref il, 1) : op - ILOpCode.Stloc_0] = stack.Pop();
                    break;
                case >= ILOpCode.Ldloc_0 and <= ILOpCode.Ldloc_3 or ILOpCode.Ldloc_s:
                    int slot = op == ILOpCode.Ldloc_s ? Take(ref il, 1) : op - ILOpCode.Ldloc_0;
                    stack.Push(locals.GetValueOrDefault(slot) ?? new object());
                    break;
                case ILOpCode.Initobj when method.IsConstructor && stack.Pop() == Self && stored.Count == 0:
                    // This is `: this()`, and a new value is blank already.
                    il = il[sizeof(int)..];
                    break;
                case ILOpCode.Ldobj or (>= ILOpCode.Ldind_i1 and <= ILOpCode.Ldind_ref) when stack.Peek() is int:
                    // An `in` parameter stands for its value.
                    il = il[(op == ILOpCode.Ldobj ? sizeof(int) : 0)..];
                    break;
                case ILOpCode.Ldfld when stack.Pop() == Self && Member(ref il) is FieldInfo field:
                    stack.Push(Load(field));
                    break;
                case ILOpCode.Stfld
                    when stack.Pop() is var value && stack.Pop() == Self && Member(ref il) is FieldInfo field:
                    stored[field] = value;
                    break;
                case ILOpCode.Call when Member(ref il) is MethodBase { IsStatic: false } callee
                    && Call(callee, stack, depth):
                    break;
                case ILOpCode.Ret:
                    return [.. stack];
                default:
                    return null;
            }
        }

        return null;

        MemberInfo? Member(ref ReadOnlySpan<byte> il) =>
            method.Module.ResolveMember(Take(ref il, sizeof(int)), method.DeclaringType!.GetGenericArguments(), null);
    }

    private bool Call(MethodBase callee, Stack<object> stack, int depth)
    {
        object[] arguments = new object[callee.GetParameters().Length + 1];
        for (int i = arguments.Length - 1; i >= 0; i--)
        {
            arguments[i] = stack.Pop();
        }

        object[]? results = arguments[0] == Self && !callee.IsGenericMethod ? Run(callee, arguments, depth + 1) : null;
        Array.ForEach(results ?? [], stack.Push);
        return results is not null;
    }

    private static int Take(ref ReadOnlySpan<byte> il, int bytes)
    {
        int value = bytes == 1 ? il[0] : BinaryPrimitives.ReadInt32LittleEndian(il);
        il = il[bytes..];
        return value;
    }
}
