using System.Numerics;
using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Lowering;

namespace Winter.Marshalling;

/// <summary>
/// A vector as a .NET type that the JIT keeps in a SIMD register. It crosses whole, since taking it apart field by
/// field would cost more than the arithmetic of most functions.
/// </summary>
internal sealed class RegisterMarshaller(TypeLayout layout, RecordMarshaller fields)
    : Marshaller(layout, fields.ClrType)
{
    private readonly bool isNumerics = !fields.ClrType.IsGenericType;

    public override bool IsPlain => true;

    public static bool Suits(Type type) => type == typeof(Vector2) || type == typeof(Vector3) || type == typeof(Vector4)
        || type == typeof(Vector128<float>) || type == typeof(Vector128<double>) || type == typeof(Vector128<int>)
        || type == typeof(Vector256<float>) || type == typeof(Vector256<double>) || type == typeof(Vector256<int>);

    public override IEnumerable<Place> Places() => fields.Places();

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var register = crossing.Il.Save(
            isNumerics ? VectorType.Bits128.Call(nameof(Vector128.AsVector128), value) : value);
        return [.. Leaves.Select((_, index) => new VectorElement(register, index))];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        var vectors = VectorType.Holding(Ir.IrType.VectorOf(Leaves[0], Leaves.Length));
        var register = VectorElement.Join(crossing.Il, vectors, [.. leaves]);
        return isNumerics ? vectors.Call($"As{ClrType.Name}", register) : register;
    }
}
