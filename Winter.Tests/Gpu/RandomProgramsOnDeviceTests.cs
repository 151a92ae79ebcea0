using Winter.Binding;
using Winter.Ir;
using Winter.Kernels;
using Winter.Lowering;
using Winter.Passes;
using Winter.Runtime;
using Winter.Tests.Fuzzing;
using Winter.Tests.Fuzzing.Generation;
using Winter.Text;

namespace Winter.Tests.Gpu;

/// <summary>
/// Random programs give the interpreter's values and faults on a device. The environment variable <c>WINTER_FUZZ</c>
/// tries that many times as many.
/// </summary>
public sealed class RandomProgramsOnDeviceTests
{
    private const int ProgramsPerBlock = 60;

    private static readonly int Scale = int.TryParse(Environment.GetEnvironmentVariable("WINTER_FUZZ"), out int times)
        ? times
        : 1;

    public static IEnumerable<object[]> Blocks =>
        Enumerable.Range(0, Scale).SelectMany(block => new object[][] { ["real", block], ["ptx", block] });

    [SkippableTheory]
    [MemberData(nameof(Blocks))]
    public void TheDeviceAgreesWithTheInterpreter(string name, int block)
    {
        var device = TestDevices.Named(name);
        var subjects = Enumerable.Range(block * ProgramsPerBlock, ProgramsPerBlock)
            .Select(Subject.Of)
            .OfType<Subject>()
            .ToList();

        var kernels = device.CompileEligible(subjects.Select(subject => (subject.Plan, subject.Limits)));

        var eligible = subjects.Zip(kernels).Where(pair => pair.Second is not null).ToList();
        Assert.All(eligible.Select(pair => pair.First.Check(pair.Second!)).OfType<string>(), Assert.Fail);
        Assert.InRange(eligible.Count, 0.85 * ProgramsPerBlock, ProgramsPerBlock);
    }

    private sealed record Subject(int Seed, RandomProgram Program, KernelPlan Plan, Trial Trial, Expectation[] Calls)
    {
        /// <summary>A kernel on a device allocates nothing.</summary>
        private Budgets Budgets => Trial.BudgetsFor(Calls) with { Bytes = long.MaxValue };

        public RunLimits Limits => new(Steps: Trial.Metering.HasFlag(Metering.Steps) ? Budgets.Steps : null);

        /// <summary>Gives null for a program that is too slow to interpret.</summary>
        public static Subject? Of(int seed)
        {
            var program = new ProgramGenerator(new GeneratorOptions { Features = Features.FixedSize }).Generate(seed);
            var compilation = Compilation.Create(
                [new SourceText("random.win", program.Text)], WellTyped.OptionsFor(seed).ToCompilationOptions());
            var entry = EntryPoint.For(compilation.FunctionsNamed(program.Entry).Single(), VectorLayout.Split);
            var trial = new Trial(entry.ParameterTypes, new Dice(Dice.StreamOf(~seed)));
            Expectation[] calls =
            [
                .. trial.Calls.Select(arguments => Expectation.Of(entry, arguments)).TakeWhile(call => !call.IsTooDear),
            ];
            return calls.Length == trial.Calls.Length
                ? new Subject(seed, program, KernelCheck.PlanFor(entry, trial), trial, calls)
                : null;
        }

        public string? Check(DeviceKernel kernel)
        {
            var check = new KernelCheck(
                "the device", Plan, Trial, Budgets, (ports, range, uniforms) => Run(kernel, ports, range, uniforms));
            return check.Run(Calls) is { } finding ? $"seed {Seed}: {finding}\n  in a {Trial}\n{Program}" : null;
        }

        private void Run(DeviceKernel kernel, nint[] ports, KernelRange range, Datum[] uniforms)
        {
            // A device's ports point at element zero.
            nint first = ((nint)range.Y * range.Pitch) + range.X;
            kernel.Run(new KernelLaunch(uniforms, null, RunLimits.Never, default)
            {
                Ports = [.. ports.Zip(Plan.Strides, (address, stride) =>
                    new Port(null, address - (first * stride), (first + ((long)range.Height * range.Pitch)) * stride))],
                Range = range,
            });
        }
    }
}
