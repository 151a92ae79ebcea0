using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Il;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Kernels;

/// <summary>
/// Puts what a run is given into its launch: any context, the values of the uniforms, and any token. They come as one
/// value, as a tuple, or as an array of objects. Each value type gets code of its own, so that nothing is boxed.
/// </summary>
internal sealed class UniformBinder
{
    private readonly string name;
    private readonly Type? contextType;
    private readonly UniformSlot[] slots;
    private readonly (int Leaf, IrType Type)[] references;
    private readonly ConcurrentDictionary<Type, Delegate> writers = new(concurrencyLevel: 1, capacity: 1);
    private Delegate? lastWriter;

    public UniformBinder(IrFunction function, LocalSymbol[] parameters, KernelSettings settings, bool mayLend)
    {
        (name, Parameters, contextType) = (function.Name, parameters, settings.ContextType);
        List<IrType> leaves = [];
        slots = Array.ConvertAll(parameters, parameter =>
        {
            var slot = new UniformSlot(function, parameter, leaves.Count, settings, mayLend);
            leaves.AddRange(Members.LeavesOf(parameter.Type));
            return slot;
        });
        references = [.. leaves.Index().Where(leaf => leaf.Item.IsReference)];
    }

    private delegate void Writer<T>(ref T values, KernelLaunch launch);

    public LocalSymbol[] Parameters { get; }

    public void Bind<T>(ref T values, KernelLaunch launch)
    {
        if (typeof(T).IsValueType)
        {
            (lastWriter as Writer<T> ?? WriterFor<T>())(ref values, launch);
            return;
        }

        // C# passes a lone null, or a lone array of any class, as if it were the list itself.
        object? lone = values;
        bool isList = typeof(T) == typeof(object[]) && lone?.GetType() == typeof(object[]);
        BindAll(isList ? Unsafe.As<object?[]>(lone) : new ReadOnlySpan<object?>(in lone), launch);
    }

    /// <summary>Replaces each array that the launch has been lent, and that overlaps a port, by a copy.</summary>
    public unsafe void Detach(KernelLaunch launch, in Port port)
    {
        foreach (var (leaf, type) in references)
        {
            if (type.Form == Form.Buffer && launch.Uniforms[leaf].Reference is Array table)
            {
                fixed (byte* start = &MemoryMarshal.GetArrayDataReference(table))
                {
                    var lent = new Port(null, (nint)start, table.LongLength * type.ElementBytes);
                    if (port.Memory is null ? lent.Overlaps(port) : port.Memory.AsLeaf == table)
                    {
                        launch.Uniforms[leaf] = Datum.OfReference(table.Clone());
                    }
                }
            }
        }
    }

    public void Clear(KernelLaunch launch)
    {
        foreach (var (leaf, _) in references)
        {
            launch.Uniforms[leaf] = default;
        }
    }

    /// <summary>The fields of a tuple, of which any from the eighth on are in a tuple of their own.</summary>
    private static IEnumerable<Code> FieldsOf(Code tuple) =>
        tuple.Type.GetElementType()!.GetFields().OrderBy(field => field.Name, StringComparer.Ordinal).SelectMany(
            field => field.Name == "Rest" ? FieldsOf(tuple.FieldAddress(field)) : [tuple.Field(field.Name)]);

    private static object?[] Spread(ITuple tuple) => [.. Enumerable.Range(0, tuple.Length).Select(i => tuple[i])];

    private void BindAll(ReadOnlySpan<object?> values, KernelLaunch launch)
    {
        if (values is [.., CancellationToken token] && !launch.Cancellation.CanBeCanceled)
        {
            launch.Cancellation = token;
            values = values[..^1];
        }

        if (values.Length != slots.Length && values is [{ } first, ..] && IsContext(first.GetType()))
        {
            launch.Context = first;
            values = values[1..];
        }

        if (values.Length != slots.Length)
        {
            throw new CallArguments(null, values.ToArray(), default).WrongCount(name, Parameters);
        }

        for (int i = 0; i < slots.Length; i++)
        {
            slots[i].Bind(launch, values[i]);
        }
    }

    private bool IsContext(Type type) => HostSignature.IsContext(type, contextType);

    private Writer<T> WriterFor<T>() =>
        (Writer<T>)(lastWriter = writers.GetOrAdd(typeof(T), static (_, binder) => binder.Emit<T>(), this));

    private Writer<T> Emit<T>()
    {
        var il = new DynamicMethodWriter(name, typeof(void), typeof(T).MakeByRefType(), typeof(KernelLaunch));
        var launch = il.Argument(1);
        bool isTuple = typeof(T) == typeof(ValueTuple) || ClrLayout.IsTuple(typeof(T));
        bool isSpread = isTuple && !(slots is [var only] && only.Takes(typeof(T)));
        Code[] values = isSpread ? [.. FieldsOf(il.Argument(0))] : [il.Argument(0).Read(typeof(T))];
        bool hasContext = values.Length == slots.Length + 1 && IsContext(values[0].Type);
        if (values.Length != slots.Length + (hasContext ? 1 : 0) || typeof(T) == typeof(CancellationToken))
        {
            // A token among the values, or a mistake, is no case to be quick about.
            return (ref given, launch) => BindAll(isSpread ? Spread((ITuple)given!) : [given], launch);
        }

        if (hasContext)
        {
            il.Do(launch.Call($"set_{nameof(KernelLaunch.Context)}", values[0].Boxed()));
        }

        foreach (var (slot, value) in slots.Zip(values[^slots.Length..]))
        {
            slot.EmitBind(il, launch, value);
        }

        il.Return();
        return il.Method.CreateDelegate<Writer<T>>();
    }
}
