using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>How a function's body and its direct calls hold a <c>vector&lt;T, N&gt;</c>.</summary>
internal enum VectorLayout
{
    /// <summary>As N scalars: for the interpreter, SIMD lanes and the GPU.</summary>
    Split,

    /// <summary>As IR vectors: for the scalar back end.</summary>
    Registers,
}

/// <summary>One of the scalars and references that a value is flattened to.</summary>
/// <param name="Type">A scalar or a buffer.</param>
/// <param name="Length">For a buffer whose length the Winter type fixes, that length; otherwise zero.</param>
internal readonly record struct Leaf(IrType Type, int Length = 0);

/// <summary>
/// How the values of a type are flattened. Its <i>leaves</i> are what memory, closures and the host see. Its
/// <i>parts</i> are the same in the same order, except that one IR vector may stand for a run of leaves.
/// </summary>
internal abstract class TypeLayout
{
    /// <summary>
    /// A value with more leaves than this is kept in a box. That is room for a few of the longest vectors, and it stops
    /// nested structs from doubling at each level.
    /// </summary>
    public const int MaxLeaves = 512;

    private static readonly ConditionalWeakTable<TypeSymbol, TypeLayout> Known = [];

    private readonly IrType[] registerParts;

    protected TypeLayout(Leaf[] leaves, IrType[]? registerParts = null)
    {
        Leaves = leaves;
        LeafTypes = Array.ConvertAll(leaves, leaf => leaf.Type);
        this.registerParts = registerParts ?? LeafTypes;
        HasReferences = Array.Exists(LeafTypes, type => type.IsReference);
    }

    public Leaf[] Leaves { get; }

    public IrType[] LeafTypes { get; }

    public bool HasReferences { get; }

    /// <summary>Whether the two vector layouts differ for this type.</summary>
    public bool HasVectors => registerParts.Length != Leaves.Length;

    public static TypeLayout Of(TypeSymbol type) => type switch
    {
        PrimitiveType { Kind: PrimitiveKind.String } => ColumnLayout.String,
        PrimitiveType primitive => AtomLayout.Of(primitive.Kind),
        EnumType members => AtomLayout.Of(members.Base.Kind),
        FunctionType => AtomLayout.Closure,
        _ when DeepRecursion.IsStackLow => DeepRecursion.OnFreshStack(type, Of),
        _ => Known.GetValue(type, Create),
    };

    /// <summary>The parts of several values, one after another.</summary>
    public static IrType[] PartsOf(IEnumerable<TypeSymbol> types, VectorLayout vectors)
    {
        List<IrType> parts = [];
        foreach (var type in types)
        {
            parts.AddRange(Of(type).Parts(vectors));
        }

        return [.. parts];
    }

    public IrType[] Parts(VectorLayout vectors) => vectors == VectorLayout.Split ? LeafTypes : registerParts;

    private static TypeLayout Create(TypeSymbol type) => type switch
    {
        TupleType tuple => RecordLayout.Of([.. tuple.Elements.Select(Of)]),
        StructType record => RecordLayout.Of([.. record.Fields.Select(field => Of(field.Type))]),
        RangeType range => RecordLayout.Of([Of(range.Element), Of(range.Element)]),
        VectorType vector => FlatLayout.OfVector(Of(vector.Element), vector.Length),
        ArrayType array => (TypeLayout?)FlatLayout.OfSmallArray(Of(array.Element), array.Length)
            ?? ColumnLayout.OfArray(Of(array.Element), array.Length),
        VArrayType varray => ColumnLayout.OfVArray(Of(varray.Element)),
        DataType data => DataLayout.Of(data),
        _ => throw new ArgumentException($"No value has the type '{type}'.", nameof(type)),
    };
}

/// <summary>
/// A value with no members. A bool or a number is itself, a char is an I32, an enum is its base, and a function is a
/// closure. An opaque is an object and an I64 of bits, which are the same for the same object.
/// </summary>
internal sealed class AtomLayout : TypeLayout
{
    private static readonly AtomLayout[] Scalars = ForEachKind();

    private AtomLayout(params Leaf[] leaves)
        : base(leaves)
    {
    }

    public static AtomLayout Closure => Scalars[(int)Kind.Object];

    public static AtomLayout Opaque { get; } = new(new Leaf(IrType.Object), new Leaf(IrType.I64));

    public static AtomLayout Of(PrimitiveKind kind) =>
        kind == PrimitiveKind.Opaque ? Opaque : Scalars[(int)KindOf(kind)];

    private static Kind KindOf(PrimitiveKind kind) => kind switch
    {
        PrimitiveKind.Bool => Kind.Bool,
        PrimitiveKind.Int8 => Kind.I8,
        PrimitiveKind.UInt8 => Kind.U8,
        PrimitiveKind.Int16 => Kind.I16,
        PrimitiveKind.UInt16 => Kind.U16,
        PrimitiveKind.Int32 or PrimitiveKind.Char => Kind.I32,
        PrimitiveKind.UInt32 => Kind.U32,
        PrimitiveKind.Int64 => Kind.I64,
        PrimitiveKind.UInt64 => Kind.U64,
        PrimitiveKind.Float => Kind.F32,
        PrimitiveKind.Double => Kind.F64,
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private static AtomLayout[] ForEachKind()
    {
        var layouts = new AtomLayout[(int)Kind.Object + 1];
        for (int i = 0; i < layouts.Length; i++)
        {
            layouts[i] = new AtomLayout(new Leaf(new IrType((Kind)i)));
        }

        return layouts;
    }
}
