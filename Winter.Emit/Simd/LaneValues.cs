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
    private readonly FrameConstants constants;
    private readonly Code[]?[] parts;

    public LaneValues(IlWriter il, LaneCompiler kernel, Uniformity uniformity, ScalarEmitter scalar)
    {
        this.il = il;
        layout = kernel.Layout;
        constants = kernel.Constants;
        parts = new Code[]?[uniformity.Function.VariableCount];
        Uniformity = uniformity;
        Scalar = scalar;
        Masks = new Masks(il, layout);
        Conversions = new LaneConversions(il, layout, Masks);
        Shuffles = new Shuffles(il, layout, constants);
    }

    public Uniformity Uniformity { get; }

    public ScalarEmitter Scalar { get; }

    public Masks Masks { get; }

    public LaneConversions Conversions { get; }

    public Shuffles Shuffles { get; }

    public bool Varies(Value value) => Uniformity.Varies(value);

    /// <summary>
    /// The parts of a value, which is broadcast if it is uniform. Of a slot or a varying reference, its address.
    /// </summary>
    public Code[] Read(Value value) => value switch
    {
        Constant constant => Repeat(value.Type, constants.Broadcast(constant)),
        Variable variable when Varies(variable) => parts[variable.Id]!,
        _ => Broadcast(value.Type, Scalar.Read(value)),
    };

    /// <summary>The parts of a value that is this scalar in every lane.</summary>
    public Code[] Broadcast(IrType type, Code scalar) =>
        Repeat(type, il.Save(layout.Vectors.Broadcast(AsLane(type, scalar))));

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

    /// <summary>Computes some vectors in one of two ways, as vectors of ints.</summary>
    public Code[] Either(Code condition, Func<Code[]> whenTrue, Func<Code[]> whenFalse)
    {
        var (otherwise, after) = (il.NewLabel(), il.NewLabel());
        il.JumpUnless(condition, otherwise);
        var results = Array.ConvertAll(Conversions.Reinterpret(whenTrue(), IrType.I32), il.Save);
        il.Jump(after);
        il.Mark(otherwise);
        il.AssignAll(results, Conversions.Reinterpret(whenFalse(), IrType.I32));
        il.Mark(after);
        return results;
    }

    /// <summary>Gives a variable locals that are assigned later.</summary>
    public Local[] Declare(Variable variable)
    {
        var type = variable.Type;
        Local[] locals = Varies(variable)
            ? [.. Enumerable.Repeat(layout.VectorOf(type), layout.PartsOf(type)).Select(il.Locals.Take)]
            : [il.Locals.Take(ClrTypes.Of(type))];
        Bind(variable, locals);
        return locals;
    }

    private Code[] Repeat(IrType type, Code vector) => [.. Enumerable.Repeat(vector, layout.PartsOf(type))];

    private Code AsLane(IrType type, Code scalar)
    {
        if (!type.IsBool)
        {
            return scalar.As(layout.ElementOf(type));
        }

        var zeroOrOne = layout.HasWideMasks ? Code.Op(OpCodes.Conv_I8, typeof(long), scalar) : scalar;
        return Code.Op(OpCodes.Neg, layout.ElementOf(type), zeroOrOne);
    }
}
