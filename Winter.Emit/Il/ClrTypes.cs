using Winter.Ir;

namespace Winter.Il;

/// <summary>The .NET types in which emitted code holds IR values.</summary>
internal static class ClrTypes
{
    public static Type Of(IrType type) => type.Form switch
    {
        Form.Scalar => type.ElementClrType,
        Form.Vector => VectorType.Holding(type).Of(type.ElementClrType),
        Form.Buffer => type.ElementClrType.MakeArrayType(),
        _ => typeof(nint),
    };
}
