using System.Reflection;
using System.Runtime.CompilerServices;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Emission;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Gpu.Running;

/// <summary>A program's code on a device: one part of a compiled kernel.</summary>
internal sealed record KernelPart(DriverKernel Kernel, int Index);

/// <summary>
/// Compiles programs, and keeps their code, since a driver can take a second over each. Code stays for as long as a
/// script that asked for it is alive, and the most recent stays beyond that. It is found by its instructions, so a
/// script that is loaded again finds its kernel too, and no kernel keeps its script alive.
/// </summary>
internal sealed class KernelCache(Connection connection)
{
    /// <summary>
    /// How many recent kernels are kept at first. Each that is dropped and then missed makes it one more.
    /// </summary>
    public const int Capacity = 64;

    private const int MaxCapacity = 1024;

    /// <summary>
    /// Much of a driver's time goes on starting up, but its time for one kernel grows faster than the kernel.
    /// </summary>
    private const int MaxSharedInstructions = 3000;

    /// <summary>What a part's loads and stores count for.</summary>
    private const int InstructionsPerPart = 30;

    /// <summary>The least recently used comes first.</summary>
    private readonly OrderedDictionary<string, KernelPart> recent = [];

    /// <summary>All the code that is alive, and the keys of some that is not.</summary>
    private readonly Dictionary<string, WeakReference<KernelPart>> known = [];

    /// <summary>The code of each script, which its own instance of the limits stands for.</summary>
    private readonly ConditionalWeakTable<RunLimits, HashSet<KernelPart>> inUse = [];

    private int capacity = Capacity;

    /// <summary>Gives the code of each program. Those that must be compiled share as few kernels as is quick.</summary>
    public KernelPart[] Load(params KernelProgram[] programs)
    {
        var entries = Array.ConvertAll(programs, program => new Entry(Fingerprint.Of(program), program));
        return connection.Use(driver =>
        {
            var found = entries.DistinctBy(entry => entry.Key).ToDictionary(entry => entry.Key, Find);
            var missing = entries.DistinctBy(entry => entry.Key).Where(entry => found[entry.Key] is null);
            foreach (var group in missing.GroupBy(entry => entry.Program.Plan.Strides.Length).SelectMany(Divide))
            {
                var parts = group.ConvertAll(entry => entry.Program);
                var kernel = Build(driver, KernelModule.Emit(parts), parts.Sum(part => part.SlotBytes));
                foreach (var (index, entry) in group.Index())
                {
                    found[entry.Key] = new KernelPart(kernel, index);
                }
            }

            return Array.ConvertAll(entries, entry => Remember(entry, found[entry.Key]!));
        });
    }

    /// <summary>A driver cannot be stopped, and its work is no measure of the script.</summary>
    private static DriverKernel Build(Driver driver, MethodInfo entry, long slotBytes)
    {
        using var unlimited = CompileBudget.Enter(null);
        return driver.Load(entry, slotBytes);
    }

    private static IEnumerable<List<Entry>> Divide(IEnumerable<Entry> entries)
    {
        List<Entry> group = [];
        long instructions = 0, bytes = 0;
        foreach (var entry in entries)
        {
            long size = InstructionsPerPart + entry.Program.Functions.Sum(function => (long)function.Body.Size);
            bool fits = instructions + size <= MaxSharedInstructions
                && bytes + entry.Program.SlotBytes <= EligibilityCheck.MaxSlotBytes;
            if (group.Count > 0 && !fits)
            {
                yield return group;
                (group, instructions, bytes) = ([], 0, 0);
            }

            group.Add(entry);
            (instructions, bytes) = (instructions + size, bytes + entry.Program.SlotBytes);
        }

        yield return group;
    }

    private KernelPart? Find(Entry entry)
    {
        if (!known.TryGetValue(entry.Key, out var reference))
        {
            return null;
        }

        capacity = Math.Min(MaxCapacity, capacity + (recent.ContainsKey(entry.Key) ? 0 : 1));
        return reference.TryGetTarget(out var part) ? part : null;
    }

    private KernelPart Remember(Entry entry, KernelPart part)
    {
        if (known.TryAdd(entry.Key, new(part)) && known.Count % (2 * MaxCapacity) == 0)
        {
            foreach (var (key, _) in known.Where(other => !other.Value.TryGetTarget(out _)))
            {
                known.Remove(key);
            }
        }

        known[entry.Key].SetTarget(part);
        inUse.GetOrCreateValue(entry.Program.Limits).Add(part);
        if (!recent.Remove(entry.Key) && recent.Count == capacity)
        {
            recent.RemoveAt(0);
        }

        return recent[entry.Key] = part;
    }

    private sealed record Entry(string Key, KernelProgram Program);
}
