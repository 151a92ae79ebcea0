using Winter.Interpretation;
using Winter.Ir;
using Winter.Kernels;
using Winter.Runtime;

namespace Winter.Tests.Gpu;

/// <summary>
/// Every arithmetic primitive, at every type and on every pair of edge values, against the interpreter.
/// </summary>
public sealed class PrimitiveTests
{
    private static readonly IrType[] Numbers =
    [
        .. Enum.GetValues<Kind>().Select(kind => new IrType(kind)).Where(t => t.IsInteger || t.IsFloat),
    ];

    private delegate IEnumerable<Value> Body(IrBuilder builder, Value a, Value b);

    [SkippableTheory]
    [MemberData(nameof(TestDevices.Generated), MemberType = typeof(TestDevices))]
    [InlineData("simulator")]
    public void EachPrimitiveAgreesWithTheInterpreter(string device) =>
        Compare(TestDevices.Named(device), [IrType.Bool, .. Numbers], EachPrimitive);

    /// <summary>
    /// ILGPU rewrites an operation whose operand is a constant: <c>x + 0.0</c>, <c>0.0 - x</c>, <c>1 / x</c>, <c>x /
    /// 4</c>.
    /// </summary>
    [SkippableTheory]
    [MemberData(nameof(TestDevices.Generated), MemberType = typeof(TestDevices))]
    public void ConstantOperandsAreNotRewritten(string device) =>
        Compare(TestDevices.Named(device), [IrType.I32, IrType.U64, IrType.F32, IrType.F64], WithConstants);

    /// <summary>ILGPU merges a conversion into the one before, with the wrong signedness.</summary>
    [SkippableTheory]
    [MemberData(nameof(TestDevices.Generated), MemberType = typeof(TestDevices))]
    public void ChainsOfConversionsKeepEachStep(string device) =>
        Compare(TestDevices.Named(device), [IrType.I32, IrType.U64, IrType.F64], (builder, a, _) =>
        from first in Numbers
        from second in Numbers
        select builder.Convert(builder.Convert(a, first), second));

    [SkippableFact]
    public void FloatsAreDividedExactlyWhereTheDeviceWouldNot()
    {
        using var device = TestDevices.Over(
            TestDevices.OpenLauncher(profile => profile with { RoundsFloatsCorrectly = false }));

        Compare(device, [IrType.F32], (builder, a, b) => [builder.Binary(Op.Div, a, b), builder.Unary(Op.Sqrt, a)]);
    }

    private static IEnumerable<Value> EachPrimitive(IrBuilder builder, Value a, Value b)
    {
        var type = a.Type;
        var domain = type.IsBool ? Domain.Bool : type.IsFloat ? Domain.Float : Domain.Integer;
        foreach (var op in Enum.GetValues<Op>().Where(op => op < Op.Select && op.Describe().Domain.HasFlag(domain)))
        {
            if (op != Op.MulHigh || type.ElementBytes >= sizeof(int))
            {
                yield return op.Describe().Arity == 1 ? builder.Unary(op, a) : Apply(builder, op, a, b);
            }
        }

        if (type.IsFloat)
        {
            // What the product lost, which is zero unless the device fuses.
            yield return builder.Add(Op.Fma, [a, b, builder.Unary(Op.Neg, builder.Binary(Op.Mul, a, b))], [type])[0];
        }

        yield return builder.Select(builder.Binary(Op.Eq, a, a), b, a);
        foreach (var target in Numbers.Where(_ => !type.IsBool))
        {
            yield return builder.Convert(a, target);
            if (target.IsFloat != type.IsFloat && target.ElementBytes == type.ElementBytes)
            {
                yield return builder.BitCast(a, target);
            }
        }
    }

    private static IEnumerable<Value> WithConstants(IrBuilder builder, Value a, Value b) =>
        from number in new[] { 0, -0.0, 1, -1, 4, 1e16 }
        let constant = a.Type.IsFloat ? Constant.Float(a.Type, number) : Constant.Integer(a.Type, (long)number)
        from op in new[] { Op.Add, Op.Sub, Op.Mul, Op.Div, Op.Le }
        from result in new[] { Apply(builder, op, a, constant), Apply(builder, op, constant, a) }
        select op == Op.Le ? builder.Unary(Op.Not, result) : Apply(builder, op, result, constant);

    private static Value Apply(IrBuilder builder, Op op, Value a, Value b) => op is Op.Div or Op.Rem && a.Type.IsInteger
        ? builder.If(builder.Binary(Op.Eq, b, Constant.Zero(b.Type)), () => [a], () => [builder.Binary(op, a, b)])[0]
        : builder.Binary(op, a, b);

    private static Datum[] EdgesOf(IrType type)
    {
        int[] exponents = [2, 7, 8, 15, 16, 24, 31, 32, 53, 63];
        ulong[] powers = [.. exponents.Select(exponent => 1UL << exponent)];

        // The last two lie just past halfway between two floats and two doubles, where rounding twice goes wrong.
        ulong[] integers =
        [
            0, 1, 7, .. powers, .. powers.Select(power => power - 1), 0x8000_0080_0000_0001, 0x8000_0000_0000_0401,
        ];
        double[] floats =
        [
            0, 0.1, 0.5, 1.5, ulong.MaxValue,
            float.Epsilon, double.Epsilon, float.MaxValue, double.MaxValue, double.PositiveInfinity,
        ];
        var values = type.IsFloat
            ? floats.Concat(integers.Select(n => (double)n))
                .SelectMany(x => new[] { x, -x })
                .Append(double.NaN)
                .Select(x => Constant.Float(type, x).Datum)
            : integers.SelectMany(n => new[] { n, 0 - n }).Select(n => Datum.Wrap(type.Kind, n));
        return [.. values.Distinct()];
    }

    private static void Compare(GpuDevice device, IrType[] types, Body body)
    {
        var plans = Array.ConvertAll(types, type => PlanFor(type, body));
        foreach (var (plan, kernel) in plans.Zip(device.CompileEligible(plans.Select(plan => (plan, RunLimits.None)))))
        {
            var edges = EdgesOf(plan.Inputs[0].Type);
            Datum[][] pairs = [.. edges.SelectMany(a => edges.Select(b => new[] { a, b }))];
            foreach (var (pair, actual) in pairs.Zip(Run(kernel!, pairs, plan.Outputs.Length)))
            {
                var expected = Interpreter.Run(plan.Function, [default, default, .. pair]);
                int wrong = Enumerable.Range(0, expected.Length)
                    .FirstOrDefault(i => Datum.Wrap(plan.Outputs[i].Type.Kind, actual[i]) != expected[i], -1);
                if (wrong >= 0)
                {
                    string operands = $"{plan.Inputs[0].Type} {pair[0].Bits:X}, {pair[1].Bits:X}";
                    Assert.Fail($"Result {wrong} for {operands} is {actual[wrong]:X}, not {expected[wrong].Bits:X}.");
                }
            }
        }
    }

    private static KernelPlan PlanFor(IrType type, Body body)
    {
        var (scratch, builder) = (new IrBuilder(), new IrBuilder());
        IrType[] results = [.. body(scratch, Constant.Zero(type), Constant.Zero(type)).Select(result => result.Type)];
        var function = builder.Define(
            new IrFunction("primitives", default, [IrType.I32, IrType.I32, type, type], results),
            parameters => [.. body(builder, parameters[2], parameters[3]).Select(Use)]);
        return new KernelPlan(
            function,
            IsGrid: false,
            [2 * sizeof(ulong), results.Length * sizeof(ulong)],
            Columns(0, [type, type]),
            Columns(1, results));

        // A store would hide that a result was held in the wrong type, or was not wrapped.
        Value Use(Value result) => result.Type.IsInteger
            ? builder.Binary(Op.Max, result, Constant.Integer(result.Type, Arithmetic.MinValue(result.Type.Kind)))
            : builder.CanonicalizeNaN(result);

        static Column[] Columns(int port, IrType[] leaves) =>
            [.. leaves.Select((leaf, i) => new Column(port, i * sizeof(ulong), leaf))];
    }

    private static unsafe IEnumerable<ulong[]> Run(DeviceKernel kernel, Datum[][] pairs, int results)
    {
        ulong[] inputs = [.. pairs.SelectMany(pair => pair.Select(datum => datum.Bits))];
        ulong[] outputs = new ulong[pairs.Length * results];
        fixed (ulong* from = inputs, to = outputs)
        {
            kernel.Run(new KernelLaunch([], null, RunLimits.Never, default)
            {
                Ports =
                [
                    new(null, (nint)from, inputs.Length * sizeof(ulong)),
                    new(null, (nint)to, outputs.Length * sizeof(ulong)),
                ],
                Range = KernelRange.Linear(0, pairs.Length),
            });
        }

        return outputs.Chunk(results);
    }
}
