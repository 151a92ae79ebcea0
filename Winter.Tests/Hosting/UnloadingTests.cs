using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Winter.Tests.Gpu;
using Winter.Tests.Marshalling;

namespace Winter.Tests.Hosting;

/// <summary>
/// Each use runs in a collectible copy of this assembly, whose types are then a plug-in's. A program that outlives the
/// plug-in is at hand, both to be called and as a library.
/// </summary>
public sealed class UnloadingTests
{
    private static readonly WinterProgram Lasting = WinterProgram.Compile("""
        data Shape = Circle(double radius) | Box(double height, double width) | Dot
        data Chain<T> = End | Link(T head, Chain<T> tail)
        struct Customer { string name, int age }
        struct Two { int first, int second }
        def same(x) : x
        def older(Customer c) : c.age + 1
        def keep(Shape s) : s
        def chain(Chain<int> xs) : xs
        def swap(Two t) : Two(t.second, t.first)
        def add(Two a, Two b) : Two(a.first + b.first, a.second + b.second)
        def apply(f, x) !noinline : f(x)
        """);

    public static TheoryData<string> Uses =>
        [nameof(PlugIn.Data), nameof(PlugIn.Invoke), nameof(PlugIn.Host), nameof(PlugIn.Kernels)];

    [Theory]
    [MemberData(nameof(Uses))]
    public void APlugInUnloads(string use) => AssertUnloads(use, Lasting);

    [SkippableFact]
    public void APlugInUnloadsAfterUsingADevice() => AssertUnloads(nameof(PlugIn.Device), Lasting, TestDevices.Real);

    private static void AssertUnloads(string use, params object[] arguments)
    {
        var context = RunAndUnload(use, arguments);
        for (int i = 0; i < 50 && context.IsAlive; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.False(context.IsAlive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference RunAndUnload(string use, object[] arguments)
    {
        var context = new AssemblyLoadContext(use, isCollectible: true);
        var plugIn = context.LoadFromAssemblyPath(typeof(PlugIn).Assembly.Location).GetType(typeof(PlugIn).FullName!)!;
        plugIn.GetMethod(use)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);
        context.Unload();
        return new WeakReference(context, trackResurrection: true);
    }

    private static class PlugIn
    {
        public static void Data(WinterProgram lasting)
        {
            lasting.GetFunction<Func<Shape, Shape>>("keep")(new Circle(1));
            lasting.GetFunction<Func<Chain<int>, Chain<int>>>("chain")(new Chain<int>.Link(1, new Chain<int>.End()));
            lasting.Evaluate("Circle(1)").As<Shape>();
        }

        public static void Invoke(WinterProgram lasting)
        {
            lasting.Invoke("older", new Customer("Ada", 36));
            lasting.Invoke("same", new Particle[1]);
            lasting.Invoke("same", Mode.Flat);
            lasting.Invoke("same", new Blob());
            lasting.Format(new Particle());
        }

        public static void Host(WinterProgram lasting)
        {
            var host = new WinterHost()
                .WithContextFunction("years", (Customer customer, int more) => customer.Age + more)
                .WithFunction("weigh", (Func<Particle, double> scale) => scale(default), isPure: true)
                .WithConstant("FLAT", Mode.Flat);
            var program = WinterProgram.Compile(
                @"def f(int n) : apply(years, n) + toInt(weigh(\(p) -> same(p).mass)) + toInt(same(FLAT))",
                new() { Host = host, Library = lasting });
            program.Invoke("f", new Customer("Ada", 36), 1);
            program.GetFunction<Func<Customer, int, int>>("f")(new Customer("Ada", 36), 1);
            program.GetMapKernel<Customer, int>("f").Run([new Customer("Ada", 36)], new int[1], 1);
        }

        public static void Kernels(WinterProgram lasting)
        {
            var pairs = new Pair<int, int>[100];
            var one = new KernelOptions { Threads = 1 };
            lasting.GetMapKernel<Pair<int, int>, Pair<int, int>>("swap", one).Run(pairs, pairs);
            lasting.GetReduceKernel<Pair<int, int>, Pair<int, int>>("swap", "add", one).Run(pairs, default);
            lasting.GetMapKernel<Shape, Shape>("keep", one).Run([new Dot()], new Shape[1]);
        }

        public static void Device(WinterProgram lasting, KernelDevice device)
        {
            var options = new KernelOptions { Device = device };
            using var pairs = device.CreateBuffer<Pair<int, int>>(100);
            lasting.GetMapKernel<Pair<int, int>, Pair<int, int>>("swap", options).Run(pairs, pairs);
            lasting.GetMapKernel<Shape, Shape>("keep", options).Run([new Dot()], new Shape[1]);
        }
    }
}
