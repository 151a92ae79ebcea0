using System.Runtime.InteropServices;
using System.Text.Json;

namespace Winter.Bench.Races;

/// <summary>
/// One job, written with the same algorithm in C#, Winter and ISPC. The class is the C# version, and the other two are
/// the <c>.win</c> and <c>.ispc</c> files beside it. All three read the same inputs and fill the same output, so that
/// none is luckier in its alignment.
/// </summary>
internal abstract class Race
{
    public string Name => NameOf(GetType());

    /// <summary>The name of the two source files, without the extension.</summary>
    public virtual string Source => GetType().Name;

    /// <summary>What <c>real</c> is, in Winter and in ISPC.</summary>
    public virtual bool RealIsDouble => false;

    /// <summary>Whether Winter, with default options, must give the very bits that C# does.</summary>
    public virtual bool IsExact => true;

    /// <summary>
    /// How far any other output may be from C#'s, as a share of its size or of one, whichever is more. Contraction and
    /// each language's own maths change the last bits.
    /// </summary>
    public virtual double Tolerance => 1e-5;

    /// <summary>The share of outputs that may be further off, where a last bit decides a branch.</summary>
    public virtual double Outliers => 0;

    /// <summary>Whether a run is long enough, and enough of it arithmetic, to be timed on all cores too.</summary>
    public virtual bool Scales => false;

    /// <summary>The job by hand with <see cref="System.Numerics.Vector{T}"/>, for the few races that have it.</summary>
    public virtual Action? InVectors => null;

    /// <summary>The arguments of the ISPC file's <c>run</c>: ints, floats and arrays.</summary>
    public abstract object[] IspcArguments { get; }

    public static string NameOf(Type race) => JsonNamingPolicy.KebabCaseLower.ConvertName(race.Name);

    public static string Read(string file)
    {
        using var reader = new StreamReader(typeof(Race).Assembly.GetManifestResourceStream(file)!);
        return reader.ReadToEnd();
    }

    public abstract void InCSharp();

    public Action InWinter(bool contracts = false, int threads = 1)
    {
        var options = new WinterOptions
        {
            RealIsDouble = RealIsDouble,
            FloatLiteralsAreDouble = RealIsDouble,
            FuseMultiplyAdd = contracts,
        };
        return Bind(WinterProgram.Compile(Read($"{Source}.win"), options), new KernelOptions { Threads = threads });
    }

    /// <summary>Says how the output of a run differs from C#'s, or gives null if they agree.</summary>
    public abstract string? Disagreement(Action run, bool mustBeExact);

    protected abstract Action Bind(WinterProgram program, KernelOptions options);
}

/// <summary>A race whose outputs are numbers, or structs of numbers of one type.</summary>
internal abstract class Race<T>(int length) : Race where T : unmanaged
{
    private T[]? expected;

    protected T[] Output { get; } = new T[length];

    public override string? Disagreement(Action run, bool mustBeExact)
    {
        expected ??= OutputOf(InCSharp, filler: 0x55);
        var actual = OutputOf(run, filler: 0x7E);
        if (MemoryMarshal.AsBytes(expected.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(actual.AsSpan())))
        {
            return null;
        }

        bool[] areClose = [.. Numbers(expected).Zip(Numbers(actual), IsClose)];
        int wrong = areClose.Count(isClose => !isClose);
        return wrong > Outliers * areClose.Length ? $"{wrong} of {areClose.Length} numbers differ from C#'s"
            : mustBeExact ? "some bits differ from C#'s"
            : null;
    }

    private static IEnumerable<double> Numbers(T[] outputs) => outputs.SelectMany(output => Numbers(output));

    private static IEnumerable<double> Numbers(object value) => value is IConvertible number
        ? [number.ToDouble(null)]
        : value.GetType().GetProperties().SelectMany(member => Numbers(member.GetValue(value)!));

    /// <summary>The filler shows up any output that a run leaves as it was.</summary>
    private T[] OutputOf(Action run, byte filler)
    {
        MemoryMarshal.AsBytes(Output.AsSpan()).Fill(filler);
        run();
        return [.. Output];
    }

    private bool IsClose(double wanted, double given) =>
        Math.Abs(wanted - given) <= Tolerance * Math.Max(1, Math.Abs(wanted));
}
