using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Winter.Ir;

namespace Winter.Il;

/// <summary>Hands out a method's locals, and takes back those of instructions whose results are dead.</summary>
internal sealed class LocalPool(ILGenerator generator)
{
    // The JIT allocates registers best when each value has a local of its own. But it stops inlining at 512 locals,
    // its own temporaries included, and stops optimising at 2,000.
    private const int FreshLocals = 256;

    private readonly Dictionary<Type, Queue<Local>> free = [];
    private readonly Dictionary<Instruction, List<Local>> owned = [];
    private readonly List<Local> unowned = [];
    private readonly List<Type> declared = [];

    /// <summary>The size of all the locals together.</summary>
    public long Bytes => declared.Sum(type => (long)RuntimeHelpers.SizeOf(type.TypeHandle));

    /// <summary>Marks the present, for <see cref="Give"/>.</summary>
    public int Mark => unowned.Count;

    public Local Take(Type type)
    {
        if (declared.Count < FreshLocals || !free.TryGetValue(type, out var spare) || !spare.TryDequeue(out var local))
        {
            local = new Local(generator.DeclareLocal(type));
            declared.Add(type);
        }

        unowned.Add(local);
        return local;
    }

    /// <summary>Gives <paramref name="owner"/> the locals taken since <paramref name="mark"/>.</summary>
    public void Give(Instruction owner, int mark)
    {
        if (mark < unowned.Count)
        {
            owned[owner] = unowned[mark..];
            unowned.RemoveRange(mark, unowned.Count - mark);
        }
    }

    public void Release(ReadOnlySpan<Instruction> owners)
    {
        foreach (var owner in owners)
        {
            if (owned.Remove(owner, out var locals))
            {
                locals.ForEach(Free);
            }
        }
    }

    private void Free(Local local)
    {
        if (!free.TryGetValue(local.Type, out var spare))
        {
            free[local.Type] = spare = [];
        }

        spare.Enqueue(local);
    }
}
