using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Emission;

namespace Winter.Gpu.Running;

/// <summary>A program's code on a device: one part of a compiled kernel.</summary>
internal sealed record KernelPart(DriverKernel Kernel, int Index);

/// <summary>
/// Compiles programs, and keeps the last few, since a driver can take a second over each. They are found by their code,
/// so a script that is loaded again finds its kernel too, and no kernel keeps its script alive.
/// </summary>
internal sealed class KernelCache(Connection connection)
{
    /// <summary>One that is dropped from here lives on for as long as the host uses it.</summary>
    public const int Capacity = 64;

    /// <summary>
    /// Much of a driver's time goes on starting up, but its time for one kernel grows faster than the kernel.
    /// </summary>
    private const int MaxSharedInstructions = 3000;

    /// <summary>What a part's loads and stores count for.</summary>
    private const int InstructionsPerPart = 30;

    /// <summary>The least recently used comes first.</summary>
    private readonly OrderedDictionary<string, KernelPart> recent = [];

    /// <summary>Gives the code of each program. Those that must be compiled share as few kernels as is quick.</summary>
    public KernelPart[] Load(params KernelProgram[] programs)
    {
        var entries = Array.ConvertAll(programs, program => new Entry(Fingerprint.Of(program), program));
        return connection.Use(driver =>
        {
            var found = new Dictionary<string, KernelPart>(recent);
            var missing = entries.ExceptBy(recent.Keys, entry => entry.Key);
            foreach (var group in missing.GroupBy(entry => entry.Program.Plan.Strides.Length).SelectMany(Divide))
            {
                var parts = group.ConvertAll(entry => entry.Program);
                var kernel = driver.Load(KernelModule.Emit(parts), parts.Sum(part => part.SlotBytes));
                foreach (var (index, entry) in group.Index())
                {
                    found[entry.Key] = new KernelPart(kernel, index);
                }
            }

            return Array.ConvertAll(entries, entry => Remember(entry.Key, found[entry.Key]));
        });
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

    private KernelPart Remember(string key, KernelPart part)
    {
        if (!recent.Remove(key) && recent.Count == Capacity)
        {
            recent.RemoveAt(0);
        }

        return recent[key] = part;
    }

    private sealed record Entry(string Key, KernelProgram Program);
}
