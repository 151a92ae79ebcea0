using Winter.Ir;

namespace Winter.Tests.Gpu.PtxInterpreter;

/// <summary>
/// An instruction that computes, loads or stores. Only those whose results PTX defines exactly are known, so a float
/// addition that does not state its rounding is an error.
/// </summary>
internal sealed class PtxInstruction(PtxFunction function, string[] opcode, string[] operands)
{
    private readonly IrType type = TypeOf(opcode[^1]);

    public Action<PtxFrame> Compile() => opcode[..^1] switch
    {
        ["mov"] => Set(Read(1)),
        ["selp"] => Select(function.Operand(operands[3])),
        ["ld"] or ["ld", "param" or "local"] => Load(function.Operand(operands[1])),
        ["st"] or ["st", "param" or "local"] => Store(function.Operand(operands[0]), Read(1)),
        ["atom", "add"] => Load(function.Operand(operands[1])) + Update(Op.Add, 1),
        ["red", "add"] => Update(Op.Add, 0),
        ["red", "min"] => Update(Op.Min, 0),
        ["cvt", "rmi", _] => Set(Apply(Op.Floor, Read(1))),
        ["cvt", "rpi", _] => Set(Apply(Op.Ceil, Read(1))),
        ["cvt", .., var to] => Set(Convert(TypeOf(to), Read(1))),
        ["setp", "gt" or "hi"] => Set(Apply(Op.Lt, Read(2), Read(1))),
        ["setp", "ge" or "hs"] => Set(Apply(Op.Le, Read(2), Read(1))),
        ["mad", "lo"] => Set(Apply(Op.Add, Apply(Op.Mul, Read(1), Read(2)), Read(3))),
        ["fma", "rn"] when (Read(1), Read(2), Read(3)) is var (a, b, c) =>
            Set(frame => Arithmetic.Fma(type.Kind, a(frame), b(frame), c(frame))),
        ["mul", "wide"] when (Read(1), Read(2)) is var (a, b) => Set(frame => new(a(frame).Bits * b(frame).Bits)),
        var plain => Set(Apply(OpOf(plain), Read(1), operands.Length > 2 ? Read(2) : null)),
    };

    private static IrType TypeOf(string name) => new(name switch
    {
        "pred" => Kind.Bool,
        ['b' or 'u', .. var bits] => Enum.Parse<Kind>($"U{bits}"),
        ['s', .. var bits] => Enum.Parse<Kind>($"I{bits}"),
        _ => Enum.Parse<Kind>(name, ignoreCase: true),
    });

    private Op OpOf(string[] plain) => (plain, type.IsFloat) switch
    {
        (["add"], false) or (["add", "rn"], true) => Op.Add,
        (["sub"], false) or (["sub", "rn"], true) => Op.Sub,
        (["mul", "lo"], false) or (["mul", "rn"], true) => Op.Mul,
        (["div"], false) or (["div", "rn"], true) => Op.Div,
        (["sqrt", "rn"], true) => Op.Sqrt,
        (["setp", "eq"], _) => Op.Eq,
        (["setp", "ne"], false) => Op.Ne,
        (["setp", "lt" or "lo"], _) => Op.Lt,
        (["setp", "le" or "ls"], _) => Op.Le,
        (["rem" or "and" or "or" or "xor" or "not" or "shl" or "shr" or "neg" or "abs"], _) =>
            Enum.Parse<Op>(plain[0], ignoreCase: true),
        _ => throw new NotSupportedException(string.Join('.', opcode)),
    };

    private Func<PtxFrame, Datum> Read(int operand)
    {
        var bits = function.Operand(operands[operand]);
        return frame => Datum.Wrap(type.Kind, bits(frame));
    }

    private Func<PtxFrame, Datum> Apply(Op op, Func<PtxFrame, Datum> a, Func<PtxFrame, Datum>? b = null) =>
        frame => Arithmetic.Evaluate(op, type.Kind, type.Kind, a(frame), b?.Invoke(frame) ?? default);

    private Func<PtxFrame, Datum> Convert(IrType to, Func<PtxFrame, Datum> value) =>
        frame => Arithmetic.Evaluate(Op.Convert, type.Kind, to.Kind, value(frame), default);

    private Action<PtxFrame> Set(Func<PtxFrame, Datum> value)
    {
        int register = function.Register(operands[0]);
        return frame => frame.Registers[register] = value(frame).Bits;
    }

    private Action<PtxFrame> Select(Func<PtxFrame, ulong> predicate)
    {
        var (whenTrue, whenFalse) = (Read(1), Read(2));
        return Set(frame => predicate(frame) != 0 ? whenTrue(frame) : whenFalse(frame));
    }

    private Action<PtxFrame> Load(Func<PtxFrame, ulong> address) => Set(At(address));

    private Action<PtxFrame> Store(Func<PtxFrame, ulong> address, Func<PtxFrame, Datum> value) =>
        frame => frame.Store(address(frame), type.ElementBytes, value(frame).Bits);

    private Action<PtxFrame> Update(Op op, int operand)
    {
        var address = function.Operand(operands[operand]);
        return Store(address, Apply(op, At(address), Read(operand + 1)));
    }

    private Func<PtxFrame, Datum> At(Func<PtxFrame, ulong> address) =>
        frame => Datum.Wrap(type.Kind, frame.Load(address(frame), type.ElementBytes));
}
