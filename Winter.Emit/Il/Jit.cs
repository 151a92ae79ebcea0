using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Winter.Text;

namespace Winter.Il;

/// <summary>
/// Makes a method's machine code ahead of its first call. The runtime would wait until then, and so take the time from
/// a call's limit and not from the compiler's.
/// </summary>
internal static class Jit
{
    /// <summary>The method, and all that it calls, must be completely written.</summary>
    public static DynamicMethod Compile(DynamicMethod method)
    {
        CompileBudget.Spend(work: 0, bytesWanted: 0, default);
        RuntimeHelpers.PrepareMethod(HandleOf(method));
        return method;
    }

    /// <summary>The public way to compile one is to make a delegate, for which most methods have no type.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "GetMethodDescriptor")]
    private static extern RuntimeMethodHandle HandleOf(DynamicMethod method);
}
