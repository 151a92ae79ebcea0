using System.Drawing;
using System.Numerics;

namespace Winter.Tests.Marshalling;

/// <summary>The host's values are read, and made, as the host's own code would do it.</summary>
public sealed class AccessorTests
{
    private const string Sizes = "struct S { float size } def get(S s) : s.size  def make(float size) : S(size)";

    private interface IMeasured
    {
        float Size { get; }
    }

    private interface IThing : IMeasured;

    [Fact]
    public void AnOverrideIsCalled()
    {
        Assert.Equal(2.5f, Get<Sized>(new Overriding()));
        Assert.Equal(2.5f, Get<Sized>(new OverridingWithField { Size = 2.5f }));
        Assert.Equal(2.5f, Get(new OverridingWithField { Size = 2.5f }));
        Assert.Equal(2.5f, Get(new OverridingSetter { Size = 5 }));
        Assert.Equal(2.5f, Get<Measured>(new Computing()));
        Assert.Equal(2.5f, Get(new Computing()));
        Assert.Equal(2.5f, Make<OverridingWithField>(2.5f).Size);
        Assert.Equal(2.5f, Make<OverridingSetter>(5).Size);
    }

    [Fact]
    public void AHidingMemberIsReadByWayOfItsOwnType()
    {
        var hiding = new Hiding { Size = 2.5f };
        ((Sized)hiding).Size = 1;
        var program = WinterProgram.Compile(Sizes + " struct D { double size } def wide(D d) : d.size");

        Assert.Equal((2.5f, 1f), (Get(hiding), program.GetFunction<Func<Sized, float>>("get")(hiding)));
        Assert.Equal(2.5f, Make<Hiding>(2.5f).Size);
        Assert.Equal(2.5, program.Invoke("wide", new HidingWider()));
    }

    [Fact]
    public void AnInterfaceIsReadButCannotBeMade()
    {
        Assert.Equal(2.5f, Get<IThing>(new Thing()));
        Assert.Throws<WinterCompileException>(() => Make<IThing>(1));
    }

    [Fact]
    public void AGetterMayComputeFromItsField()
    {
        Assert.Equal(0.25f, Get(new Percent { Size = 25 }));
        Assert.Equal(0.25f, Get(new PercentClass(25)));
        Assert.Equal(new Percent { Size = 25 }, Make<Percent>(25));
        Assert.Equal(0.25f, Make<PercentClass>(25).Size);

        var options = new WinterOptions { Host = new WinterHost().WithConstant("P", new Percent { Size = 25 }) };
        Assert.Equal(0.25f, WinterProgram.Compile("def f() : P.size", options).Invoke("f"));
    }

    [Fact]
    public void ANameOfAComputedPropertyNeverGoesToAField()
    {
        var program = WinterProgram.Compile("""
            struct Polar { double magnitude, double phase }
            struct Mixed { double magnitude, double other }
            def size(Polar p) : p.magnitude
            def mixed(Mixed m) : m.magnitude
            def make() : Polar(1, 0)
            """);

        Assert.Equal(5.0, program.Invoke("size", new Complex(3, 4)));
        Assert.Throws<WinterCompileException>(() => program.Invoke("mixed", new Complex(3, 4)));
        Assert.Throws<WinterCompileException>(() => program.GetFunction<Func<Complex>>("make"));
    }

    [Fact]
    public void ATypeWithPrivateStateCrossesByItsProperties()
    {
        var next = WinterProgram.Compile(
                "struct Day { int year, int month, int day } def next(Day d) : d with { year = d.year + 1 }")
            .GetFunction<Func<DateTime, DateTime>>("next");

        Assert.Equal(new DateTime(2025, 3, 1), next(new DateTime(2024, 3, 1)));
        Assert.Throws<ArgumentOutOfRangeException>(() => next(new DateTime(2024, 2, 29)));
    }

    [Fact]
    public void WhatValidatesHasItsSay()
    {
        Validates<CheckedBySetter>(value => value.Size);
        Validates<CheckedByInit>(value => value.Size);
        Validates<CheckedRecord>(value => value.Size);
        Validates<CheckedUnderAnotherName>(value => value.Size);

        static void Validates<T>(Func<T, float> size)
        {
            Assert.Equal(2, size(Make<T>(2)));
            Assert.Throws<ArgumentOutOfRangeException>(() => Make<T>(-1));
        }
    }

    [Fact]
    public void AConstructorOfAnotherQuantityIsNotUsed() => Assert.Equal(4, Make<FromRadius>(4).Size);

    [Fact]
    public void AGetterThatDoesMoreMustGiveBackWhatItsConstructorStored()
    {
        Assert.Equal((4, 4), (Make<Locking>(4).Size, Make<Capped>(4).Size));
        Assert.Equal(
            "Capped.Size was to be 20, but the constructor that stores it made it 10.",
            Assert.Throws<InvalidOperationException>(() => Make<Capped>(20)).Message);
    }

    [Fact]
    public void AValueThatCannotBeMadeStaysAWinterValue()
    {
        var options = new WinterOptions { Host = new WinterHost().WithType<ReadOnlyPercent>() };

        Assert.Throws<WinterCompileException>(() => Make<ReadOnlyPercent>(1));
        Assert.IsType<WinterValue>(WinterProgram.Compile("def f() : ReadOnlyPercent(1)", options).Invoke("f"));
    }

    [Fact]
    public void AHostFunctionThatRefusesAValueFaults()
    {
        var host = new WinterHost().WithFunction("take", (CheckedRecordStruct c) => c.Size);
        var program = WinterProgram.Compile("def f(float x) : take(CheckedRecordStruct(x))", new() { Host = host });

        var fault = Assert.Throws<WinterRuntimeException>(() => program.Invoke("f", -1f));
        Assert.IsType<ArgumentOutOfRangeException>(fault.InnerException);
    }

    [Fact]
    public void AConstructorSeesOnlyFinishedNodes()
    {
        var count = WinterProgram.Compile("""
            data Rope = Tip | Knot(Rope rest)
            def count(int n) : loop Rope r = Tip for i in 0..n : Knot(r)
            """).GetFunction<Func<int, Rope>>("count");

        Assert.IsType<Rope.Tip>(((Rope.Knot)((Rope.Knot)count(2)).Rest).Rest);
    }

    [Fact]
    public void TheMostDerivedCaseIsChosen() => Assert.Equal(
        2,
        WinterProgram.Compile("data Pet = Dog | Puppy  def f(Pet p) : match p { Dog => 1, Puppy => 2 }")
            .GetFunction<Func<Pet, int>>("f")(new Pet.Puppy()));

    [Fact]
    public void InvokeTakesAnObjectOfACase()
    {
        var program = WinterProgram.Compile("""
            data Pet = Dog | Puppy
            data Rope = Tip | Knot(Rope rest)
            def kind(Pet p) : match p { Dog => 1, Puppy => 2 }
            def knots(Rope r) int : match r { Tip => 0, Knot(rest) => 1 + knots(rest) }
            """);

        Assert.Equal(2, program.Invoke("kind", new Pet.Puppy()));
        Assert.Equal(1, program.Invoke("knots", new Rope.Knot(new Rope.Tip())));
        Assert.Throws<WinterCompileException>(() => program.Invoke("kind", new Rope.Tip()));
    }

    [Fact]
    public void PlainPropertiesStayInLanes()
    {
        var program = WinterProgram.Compile("""
            struct S { float size }
            def one(S s) : s
            def two(tuple<int, int> p) : p
            def two(tuple<double, double> p) : p
            """);
        Kernel[] kernels =
        [
            program.GetMapKernel<Plain, Plain>("one"),
            program.GetMapKernel<Handwritten, Handwritten>("one"),
            program.GetMapKernel<ByReference, ByReference>("one"),
            program.GetMapKernel<PlainRecord, PlainRecord>("one"),
            program.GetMapKernel<CheckedRecordStruct, Percent>("one"),
            program.GetMapKernel<Point, Pair<int, int>>("two"),
            program.GetMapKernel<Complex, Complex>("two"),
        ];

        Assert.All(kernels, kernel => Assert.Empty(kernel.Report.Fallbacks));
    }

    [Fact]
    public void AKernelRunsAccessorsAndSaysSo()
    {
        var kernel = WinterProgram.Compile("struct S { float size } def f(S s) : S(s.size - 1)")
            .GetMapKernel<Percent, CheckedRecordStruct>("f");
        var output = new CheckedRecordStruct[1];

        kernel.Run([new Percent { Size = 300 }], output);

        Assert.Equal(2, output[0].Size);
        Assert.Contains("accessors", kernel.Report.Fallbacks[0].Reason);
        Assert.Throws<ArgumentOutOfRangeException>(() => kernel.Run([new Percent { Size = 50 }], output));
    }

    [Fact]
    public void OnlyTheResultOfAReductionIsMadeForTheHost()
    {
        var program = WinterProgram.Compile(Sizes + " def add(S a, S b) : S(a.size + b.size)");
        var sum = program.GetReduceKernel<float, CheckedRecordStruct>("make", "add");

        Assert.Equal(6, sum.Run([-1, -2, 4, 5], default).Size);
        Assert.Throws<ArgumentOutOfRangeException>(() => sum.Run([-1, -2], default));
        Assert.Equal(1, program.GetReduceKernel<float, Percent>("make", "add").Run([10, 20, 30, 40], default).Size);
    }

    private static float Get<T>(T value)
    {
        var program = WinterProgram.Compile(Sizes);
        float[] output = [0];
        program.GetMapKernel<T, float>("get").Run([value], output);

        Assert.Equal(output[0], program.Invoke("get", value));
        Assert.Equal(output[0], program.GetFunction<Func<T, float>>("get")(value));
        return output[0];
    }

    private static T Make<T>(float size) => WinterProgram.Compile(Sizes).GetFunction<Func<float, T>>("make")(size);

    private static float Positive(float size) => size > 0 ? size : throw new ArgumentOutOfRangeException(nameof(size));

    private struct Percent
    {
        public float Size { readonly get => field / 100; set; }
    }

    private readonly struct ReadOnlyPercent(int hundredths)
    {
        public float Size { get => field / 100; } = hundredths;
    }

    private readonly struct Capped(float wanted)
    {
        private readonly float size = wanted;

        public float Size => Math.Min(size, 10);
    }

    private sealed class Locking(float initial)
    {
        private static readonly Lock Gate = new();
        private readonly float size = initial;

        public float Size
        {
            get
            {
                lock (Gate)
                {
                    return size;
                }
            }
        }
    }

    private readonly struct ByReference(in float size)
    {
        public readonly float Size = size;
    }

    private readonly struct Plain(float size)
    {
        public float Size => size;
    }

    private struct Handwritten
    {
        private float size;

        public Handwritten(float size)
            : this() => Size = size;

        public float Size { readonly get => size; set => size = value; }
    }

    private struct CheckedBySetter
    {
        public float Size { get; set => field = Positive(value); }
    }

    private readonly struct CheckedUnderAnotherName
    {
        public CheckedUnderAnotherName(float value)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            Size = value;
        }

        public float Size { get; }
    }

    private readonly struct FromRadius(float radius)
    {
        public float Size { get; } = 2 * radius;
    }

    private readonly struct Thing : IThing
    {
        public float Size => 2.5f;
    }

    private record struct PlainRecord(float Size);

    private readonly record struct CheckedRecordStruct(float Size)
    {
        public float Size { get; } = Positive(Size);
    }

    private sealed record CheckedRecord(float Size)
    {
        public float Size { get; init; } = Positive(Size);
    }

    private sealed class CheckedByInit
    {
        public float Size { get; init => field = Positive(value); }
    }

    private sealed class PercentClass(float size)
    {
        public float Size => size / 100;
    }

    private class Sized
    {
        public virtual float Size { get; set; }
    }

    private sealed class Overriding : Sized
    {
        public override float Size => 2.5f;
    }

    private sealed class OverridingWithField : Sized
    {
        public override float Size { get; set; }
    }

    private sealed class OverridingSetter : Sized
    {
        public override float Size { set => base.Size = value / 2; }
    }

    private sealed class Hiding : Sized
    {
        public new float Size { get; set; }
    }

    private sealed class HidingWider : Sized
    {
        public new double Size => base.Size + 2.5;
    }

    private abstract class Measured
    {
        public abstract float Size { get; }
    }

    private sealed class Computing : Measured
    {
        public override float Size => 2.5f;
    }

    private abstract class Rope
    {
        public sealed class Tip : Rope;

        public sealed class Knot(Rope rest) : Rope
        {
            public Rope Rest { get; } = rest ?? throw new ArgumentNullException(nameof(rest));
        }
    }

    private abstract class Pet
    {
        public class Dog : Pet;

        public sealed class Puppy : Dog;
    }
}
