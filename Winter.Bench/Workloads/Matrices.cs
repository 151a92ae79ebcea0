using System.Numerics;
using Winter.Bench.Harness;
using Winter.Bench.Races;

namespace Winter.Bench.Workloads;

/// <summary>
/// A product of 4x4 matrices and a transformed vector, against System.Numerics, which is hand-written SIMD.
/// </summary>
internal static class Matrices
{
    // System.Numerics fuses multiply and add, and sums a dot product in another order.
    public static Workload Workload { get; } = new("matrices", Prepare) { Tolerance = 1e-5 };

    private static Contender[] Prepare()
    {
        Vector4[] rows = [.. Inputs.Between<float>(16 * Calls.Count, -1, 1).Chunk(4).Select(row => new Vector4(row))];
        Matrix[] matrices = [.. rows.Chunk(4).Select(m => new Matrix(m[0], m[1], m[2], m[3]))];
        Matrix4x4[] native = [.. matrices.Select(m => Matrix4x4.Create(m.A, m.B, m.C, m.D))];
        var reach = Script.Compile("matrices").GetFunction<Func<Matrix, Vector4, float>>("reach");
        return
        [
            Calls.Of(Contender.Plain, native, rows, (m, v) => Vector4.Transform(v, m * m).Length()),
            Calls.Of(Contender.Winter, matrices, rows, reach),
        ];
    }

    private readonly record struct Matrix(Vector4 A, Vector4 B, Vector4 C, Vector4 D);
}
