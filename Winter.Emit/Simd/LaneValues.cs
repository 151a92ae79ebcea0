using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>
/// Where the values of one vectorised function are: the uniform ones with a scalar emitter, and the varying ones in
/// vectors, or in the frame if they are references or slots.
/// </summary>
internal sealed class LaneValues
{
    private readonly IlWriter il;
    private readonly LaneLayout layout;
    private readonly Code[]?[] parts;

    public LaneValues(IlWriter il, LaneLayout layout, Uniformity uniformity, ScalarEmitter scalar)
    {
        this.il = il;
        this.layout = layout;
        parts = new Code[]?[uniformity.Function.VariableCount];
        Uniformity = uniformity;
        Scalar = scalar;
        Masks = new Masks(il, layout);
        Conversions = new LaneConversions(il, layout, Masks);
    }

    public Uniformity Uniformity { get; }

    public ScalarEmitter Scalar { get; }

    public Masks Masks { get; }

    public LaneConversions Conversions { get; }

    public bool Varies(Value value) => Uniformity.Varies(value);

    /// <summary>The parts of a value, which is broadcast if it is uniform. Of a slot or a varying reference, its address.</summary>
    public Code[] Read(Value value)
    {
        if (Varies(value))
        {
            return parts[((Variable)value).Id]!;
        }

        var vector = value is Constant constant
            ? layout.Vectors.Broadcast(layout.Number(value.Type, constant.Datum))
            : il.Save(layout.Vectors.Broadcast(AsLane(value.Type, Scalar.Read(value))));
        return [.. Enumerable.Repeat(vector, layout.PartsOf(value.Type))];
    }

    /// <summary>Reads a value in the form that <paramref name="receiver"/> holds: one scalar, or parts.</summary>
    public Code[] ReadFor(Variable receiver, Value value) => Varies(receiver) ? Read(value) : [Scalar.Read(value)];

    public void Bind(Variable variable, params Code[] code)
    {
        if (Varies(variable))
        {
            parts[variable.Id] = code;
        }
        else
        {
            Scalar.Bind(variable, code[0]);
        }
    }

    /// <summary>Computes a variable now, into locals.</summary>
    public void Save(Variable variable, Code[] code) => Bind(variable, Array.ConvertAll(code, il.Save));

    /// <summary>Gives a variable locals that are assigned later.</summary>
    public Local[] Declare(Variable variable)
    {
        Local[] locals = Varies(variable)
            ? [.. Enumerable.Range(0, layout.PartsOf(variable.Type)).Select(_ => il.Locals.Take(layout.VectorOf(variable.Type)))]
            : [il.Locals.Take(ClrTypes.Of(variable.Type))];
        Bind(variable, locals);
        return locals;
    }

    private Code AsLane(IrType type, Code scalar) => !type.IsBool
        ? scalar.As(layout.ElementOf(type))
        : Code.Op(OpCodes.Neg, layout.ElementOf(type), layout.HasWideMasks ? Code.Op(OpCodes.Conv_I8, typeof(long), scalar) : scalar);
}
