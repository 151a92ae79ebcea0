using System.Reflection.Emit;
using Winter.Il;

namespace Winter.Marshalling;

/// <summary>How one case of a data type appears among the values of a .NET type.</summary>
/// <param name="Matches">Tells whether a value, held in a local, is of this case.</param>
/// <param name="Payload">Converts the fields, if the case has any or a class of its own.</param>
/// <param name="Unwrap">Goes from a value that matches to what the payload converts.</param>
/// <param name="Wrap">Goes back again.</param>
internal sealed record CaseShape(
    Func<Local, Code> Matches, Marshaller? Payload, Func<Local, Code> Unwrap, Func<Code, Code> Wrap)
{
    /// <summary>A case that is a class or a struct under an abstract class or an interface.</summary>
    public static CaseShape Subtype(Marshaller payload) => new(
        value => ScalarCode.Not(value.WithType(OpCodes.Isinst, payload.ClrType).IsNull()),
        payload,
        value => value.WithType(OpCodes.Unbox_Any, payload.ClrType),
        value => value.Boxed());

    /// <summary>The case of an optional value that stands for null, or with a payload the other one.</summary>
    public static CaseShape Optional(Type clrType, Marshaller? payload)
    {
        return new(
            value => payload is null ? ScalarCode.Not(HasValue(value)) : HasValue(value),
            payload,
            value => clrType.IsValueType ? value.Address.Call("get_Value") : value,
            value => clrType.IsValueType ? Code.New(clrType, value) : value);

        Code HasValue(Local value) =>
            clrType.IsValueType ? value.Address.Call("get_HasValue") : ScalarCode.Not(value.IsNull());
    }
}
