using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Winter.Hosting;

/// <summary>What a program has made for the host's types, kept so that a plug-in can still unload.</summary>
internal sealed class HostTypeCache<TKey, TValue>
    where TKey : notnull
{
    private readonly ConcurrentDictionary<TKey, TValue> lasting = new(concurrencyLevel: 1, capacity: 1);

    private ConditionalWeakTable<Type, ConcurrentDictionary<TKey, TValue>> Collectible => field ??= [];

    /// <summary>The entries whose keys have these types. Anything among them that is no type is passed over.</summary>
    public ConcurrentDictionary<TKey, TValue> For(params ReadOnlySpan<object?> types)
    {
        foreach (object? each in types)
        {
            if (each is Type { IsCollectible: true } type)
            {
                return Collectible.GetOrCreateValue(type);
            }
        }

        return lasting;
    }
}
