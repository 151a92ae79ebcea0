using System.Reflection.Emit;

namespace Winter.Il;

/// <summary>A local variable of the method being written.</summary>
internal sealed class Local(LocalBuilder builder)
    : Code(builder.LocalType, [], il => il.Emit(OpCodes.Ldloc, builder), isCheap: true)
{
    public LocalBuilder Builder { get; } = builder;

    public Code Address => new(Type.MakeByRefType(), [], il => il.Emit(OpCodes.Ldloca, Builder), isCheap: true);
}
