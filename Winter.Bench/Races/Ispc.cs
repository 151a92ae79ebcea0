using System.Diagnostics;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using System.Security.Cryptography;
using System.Text;

namespace Winter.Bench.Races;

/// <summary>Intel's SPMD compiler. It builds a race's <c>.ispc</c> file into a library for this process.</summary>
internal sealed class Ispc
{
    /// <summary>Otherwise its defaults hold: it contracts, uses its own quick maths and checks no index.</summary>
    private static readonly string[] Flags = ["-O3", "--pic", "--wno-perf"];

    private static readonly string Cache = Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create),
        "winter-bench");

    private readonly string compiler;
    private readonly string linker;

    private Ispc(string compiler, string linker)
    {
        (this.compiler, this.linker) = (compiler, linker);
        Version = Execute(compiler, ["--version"]).Split('\n')[0];
    }

    /// <summary>Null unless both <c>ispc</c> and, to link with, <c>cc</c> are on PATH.</summary>
    public static Ispc? Installed { get; } =
        OnPath("ispc") is { } compiler && OnPath("cc") is { } linker ? new Ispc(compiler, linker) : null;

    /// <summary>Those that use no more of the processor than .NET may. Which is best differs by race.</summary>
    public static string[] Targets { get; } =
        Avx512BW.IsSupported ? ["avx512skx-i32x16", "avx512skx-i32x8", "avx512skx-i16x32", "avx2-i32x8", "avx2-i32x16"]
        : Avx2.IsSupported ? ["avx2-i32x8", "avx2-i32x16", "avx2-i64x4", "avx2-i8x32"]
        : AdvSimd.IsSupported ? ["neon-i32x4", "neon-i32x8"]
        : ["sse4-i32x4", "sse4-i32x8"];

    public string Version { get; }

    public Action Compile(Race race, string target) => Compile(
        race.Name,
        Race.Read($"{race.Source}.ispc"),
        race.RealIsDouble ? "double" : "float",
        target,
        race.IspcArguments);

    /// <summary>Gives a call of the source's <c>run</c>. Its <c>real</c> stands for the given type.</summary>
    public Action Compile(string name, string source, string real, string target, object[] arguments)
    {
        string[] flags = [.. Flags, $"--target={target}", $"-Dreal={real}"];
        byte[] key = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', [Version, .. flags, source])));
        string library = Path.Combine(Cache, $"{name}-{Convert.ToHexStringLower(key, 0, 8)}.so");
        if (!File.Exists(library))
        {
            Build(source, flags, library);
        }

        return Caller(NativeLibrary.GetExport(NativeLibrary.Load(library), "run"), arguments);
    }

    private static string? OnPath(string program) => Environment.GetEnvironmentVariable("PATH")?
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.Combine(folder, program))
        .FirstOrDefault(File.Exists);

    private static string Execute(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"'{program} {string.Join(' ', arguments)}' failed. {output}");
    }

    /// <summary>A method that calls a native function with these arguments. The arrays stay pinned.</summary>
    private static Action Caller(nint function, object[] arguments)
    {
        var method = new DynamicMethod("run", typeof(void), Type.EmptyTypes);
        var il = method.GetILGenerator();
        var types = Array.ConvertAll(arguments, Push);
        Push(function);
        il.EmitCalli(OpCodes.Calli, CallingConvention.Cdecl, typeof(void), types);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Action>();

        Type Push(object argument)
        {
            switch (argument)
            {
                case int number:
                    il.Emit(OpCodes.Ldc_I4, number);
                    break;
                case float number:
                    il.Emit(OpCodes.Ldc_R4, number);
                    break;
                case nint address:
                    il.Emit(OpCodes.Ldc_I8, (long)address);
                    il.Emit(OpCodes.Conv_I);
                    break;
                default:
                    return Push(GCHandle.Alloc((Array)argument, GCHandleType.Pinned).AddrOfPinnedObject());
            }

            return argument.GetType();
        }
    }

    /// <summary>Builds in a folder of its own, so that another process never loads half a library.</summary>
    private void Build(string source, string[] flags, string library)
    {
        var folder = Directory.CreateDirectory(Path.Combine(Cache, Path.GetRandomFileName()));
        try
        {
            string stem = Path.Combine(folder.FullName, Path.GetFileNameWithoutExtension(library));
            File.WriteAllText($"{stem}.ispc", source);
            Execute(compiler, [$"{stem}.ispc", .. flags, "-o", $"{stem}.o"]);
            Execute(linker, ["-shared", $"{stem}.o", "-lm", "-o", $"{stem}.so"]);
            File.Move($"{stem}.so", library, overwrite: true);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
