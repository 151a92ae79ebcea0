using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;

namespace Winter.Marshalling;

/// <summary>Takes apart the values that compiled code makes. Only the marshallers put them together.</summary>
internal static class CompiledCodec
{
    private static readonly ConditionalWeakTable<IrType[], Func<object, Datum[]>> Readers = [];

    public static ValueCodec Instance { get; } = new((types, box) => Readers.GetValue(types, EmitReader)(box));

    private static Func<object, Datum[]> EmitReader(IrType[] types)
    {
        var il = new DynamicMethodWriter("unbox", typeof(Datum[]), typeof(object));
        il.Return(DatumCode.Pack(il, types, ObjectCode.Unbox(il, types, il.Argument(0))));
        return il.Method.CreateDelegate<Func<object, Datum[]>>();
    }
}
