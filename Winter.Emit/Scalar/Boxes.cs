using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Scalar;

/// <summary>Code that puts values in a <see cref="Box{TContents}"/>, and takes them out.</summary>
internal static class Boxes
{
    public static Code New(IlWriter il, Code[] values)
    {
        var contents = Bundle.Pack(il, values);
        return Code.New(typeof(Box<>).MakeGenericType(contents.Type), contents);
    }

    /// <summary>Code that reads each value. The box must be cheap to read.</summary>
    public static Code[] Open(Code box, IrType[] types)
    {
        var typed = box.As(typeof(Box<>).MakeGenericType(Bundle.TypeOf(types)));
        return Bundle.UnpackAt(typed.FieldAddress(nameof(Box<>.Contents)), types.Length);
    }
}
