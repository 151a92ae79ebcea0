using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Semantics;
using Winter.Text;

namespace Winter;

/// <summary>
/// A Winter value of any type, for a host that has no .NET type for it or does not know its type in advance. It can be
/// looked into, converted, printed, and passed back to the program that made it.
/// </summary>
public sealed class WinterValue
{
    private readonly ValueSource source;

    internal WinterValue(TypeSymbol type, Datum[] leaves, ValueSource source)
    {
        Symbol = type;
        Leaves = leaves;
        this.source = source;
    }

    /// <summary>The type, spelled as in Winter.</summary>
    public string Type => Symbol.ToString();

    /// <summary>
    /// The name of the case of a data value, or of the member of an enum. It is null for any other value.
    /// </summary>
    public string? Case => Symbol switch
    {
        DataType data => data.Cases[ValueCodec.CaseOf(Leaves)].Name,
        EnumType members => members.NameOf(Leaves[0].AsInt64),
        _ => null,
    };

    /// <summary>
    /// The number of fields, elements or characters. It is zero for a value that has none, such as a number.
    /// </summary>
    public int Count => TypeLayout.Of(Symbol) switch
    {
        SequenceLayout => ValueCodec.LengthOf(Symbol, Leaves),
        RecordLayout record => record.Members.Length,
        _ => Fields.Count,
    };

    internal TypeSymbol Symbol { get; }

    internal Datum[] Leaves { get; }

    private IReadOnlyList<Field> Fields => Symbol switch
    {
        StructType record => record.Fields,
        DataType data => data.Cases[ValueCodec.CaseOf(Leaves)].Fields,
        _ => [],
    };

    private Datum[][] Parts => field ??= source.Codec.TakeApart(Symbol, Leaves);

    /// <summary>A field, an element or a character, by its position from zero.</summary>
    public WinterValue this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
            if (TypeLayout.Of(Symbol) is SequenceLayout sequence)
            {
                var element = (Symbol as SequenceType)?.Element ?? PrimitiveType.Char;
                return new(element, ValueCodec.Element(sequence, Leaves, index), source);
            }

            return new(Symbol is NamedType ? Fields[index].Type : Members.Of(Symbol)![index], Parts[index], source);
        }
    }

    /// <summary>A field of a struct, or of the case of a data value.</summary>
    /// <exception cref="KeyNotFoundException">There is no such field.</exception>
    public WinterValue this[string name] =>
        Fields.Index().FirstOrDefault(entry => entry.Item.Name == name) is { Item: not null } found
            ? this[found.Index]
            : throw new KeyNotFoundException($"This value of type '{Type}' has no field '{name}'.");

    /// <summary>Converts the value, as if a function had returned it as a <typeparamref name="T"/>.</summary>
    /// <exception cref="InvalidCastException">The types do not match.</exception>
    public T As<T>() => (T)ConvertTo(typeof(T) == typeof(object) ? NaturalTypes.InClr(Symbol) : typeof(T))!;

    /// <summary>
    /// Converts the value to the .NET type that is most like it: a number, a string, a tuple or an array, say. A value
    /// that has no such type stays a <see cref="WinterValue"/>.
    /// </summary>
    public object? ToObject() => As<object?>();

    /// <summary>Writes the value as Winter source, for a program that has the default options.</summary>
    public override string ToString() => LiteralPrinter.Print(this, floatLiteralsAreDouble: true);

    /// <summary>
    /// A host's value as the Winter type that is most like it, for use at once. Null if there is none.
    /// </summary>
    internal static WinterValue? Borrow(object? value)
    {
        var source = new ValueSource(RunLimits.None, default);
        RunState.Start(out var state, source.Limits);
        return value as WinterValue ?? (CallArguments.TypeOf(value) is { } type
            && CallArguments.ToLeaves(value, type, mayLend: true, ref state, source.Site) is { } leaves
                ? new WinterValue(type, leaves, source)
                : null);
    }

    /// <summary>Another value of the same type, from the same program.</summary>
    internal WinterValue With(Datum[] leaves) => new(Symbol, leaves, source);

    private object? ConvertTo(Type type)
    {
        var marshaller = Marshallers.Shared(Symbol, type, Direction.ToHost)
            ?? throw new InvalidCastException($"A value of type '{Type}' cannot be converted to {ClrNames.Of(type)}.");
        RunState.Start(out var state, source.Limits);
        return marshaller.Export(Leaves, ref state, source.Site);
    }
}

/// <summary>What a value keeps of the call that made it.</summary>
/// <param name="Codec">Reads its boxes.</param>
/// <param name="Limits">The limits on converting it, and on calling the functions in it.</param>
/// <param name="Site">The place to blame for going past them.</param>
internal sealed record ValueSource(ValueCodec Codec, RunLimits Limits, FaultSite Site)
{
    /// <summary>For a value that compiled code made.</summary>
    public ValueSource(RunLimits limits, TextSpan span)
        : this(CompiledCodec.Instance, limits, new FaultSite(FaultKind.HostFunction, span))
    {
    }
}
