using System.Collections.Immutable;
using System.Reflection;
using Winter.Binding;
using Winter.Hosting;
using Winter.Marshalling;
using Winter.Semantics;
using Winter.Text;

namespace Winter;

/// <summary>
/// The functions, constants and types that an application gives to programs. Each method gives a new host and leaves
/// this one as it was. Make one and share it: its code is compiled once.
/// </summary>
/// <remarks>
/// A struct or an enum that a function or a constant mentions is declared along with it, under its own name. A program
/// may instead declare a function with <c>extern def</c>, in types of its own that match the .NET ones.
/// </remarks>
public sealed class WinterHost
{
    private readonly Contents contents;

    /// <summary>Makes a host that supplies nothing.</summary>
    public WinterHost()
        : this(new Contents([], [], ImmutableDictionary<string, NamedType>.Empty, [], null))
    {
    }

    private WinterHost(Contents contents) => this.contents = contents;

    internal Type? ContextType => contents.ContextType;

    internal HostDeclarations Declarations => field ??= new HostDeclarations
    {
        Functions = [.. contents.Functions.Select(function => function.Symbol).OfType<FunctionSymbol>()],
        Constants = contents.Constants,
        Structs = [.. contents.Types.Values.OfType<StructType>()],
        Enums = [.. contents.Types.Values.OfType<EnumType>()],

        // Flags are only numbers, so a set whose name is taken can do without it.
        Flags = [.. contents.Flags.ExceptBy(contents.Types.Keys, type => type.Name).Select(NaturalTypes.OfEnum)],
        BindExtern = (name, type) =>
            Named(name).Select(function => function.As(type)).FirstOrDefault(host => host is not null),
    };

    /// <summary>Adds a function. Functions of one name are overloads.</summary>
    /// <param name="name">Its name in Winter.</param>
    /// <param name="function">
    /// The code, which kernels call from many threads at once. A last parameter of type <see cref="CancellationToken"/>
    /// receives the token of the call.
    /// </param>
    /// <param name="isPure">
    /// Whether its result depends on its arguments alone, so that calls may be folded and shared.
    /// </param>
    /// <param name="cost">How many steps a call counts for, in the step budget and in the static cost.</param>
    public WinterHost WithFunction(string name, Delegate function, bool isPure = false, int cost = 1)
    {
        ArgumentNullException.ThrowIfNull(function);
        return With(Define(name, HostDefinition.Unwrap(function), isPure, cost));
    }

    /// <summary>Adds a static method as a function.</summary>
    /// <inheritdoc cref="WithFunction(string, Delegate, bool, int)"/>
    public WinterHost WithFunction(string name, MethodInfo function, bool isPure = false, int cost = 1) =>
        function is { IsStatic: true, IsAbstract: false, ContainsGenericParameters: false }
            ? With(Define(name, (function, null), isPure, cost))
            : throw new ArgumentException(
                "The method must be static, and must have no open type parameters.", nameof(function));

    /// <summary>
    /// Adds a function whose first parameter is the context of the call, which Winter does not see. The context is a
    /// class, or a struct that may be passed by <c>in</c> or <c>ref</c>, and all such functions share its type.
    /// </summary>
    /// <inheritdoc cref="WithFunction(string, Delegate, bool, int)"/>
    public WinterHost WithContextFunction(string name, Delegate function, int cost = 1)
    {
        ArgumentNullException.ThrowIfNull(function);
        var definition = Define(name, HostDefinition.Unwrap(function), isPure: false, cost);
        var type = definition.Signature.Parameters is [var first, ..]
            ? HostSignature.ValueType(first)
            : throw new ArgumentException($"'{name}' needs a first parameter for the context.", nameof(function));
        return new WinterHost(contents with { ContextType = CommonContext(ContextType, type) })
            .With(definition with { Signature = definition.Signature with { HasContext = true } });
    }

    /// <summary>Adds a constant. The value is copied, and may not hold an opaque or a function.</summary>
    public WinterHost WithConstant(string name, object value)
    {
        RequireName(name);
        ArgumentNullException.ThrowIfNull(value);
        var constant = contents.Constants.Exists(other => other.Name == name)
            ? throw new ArgumentException($"The host already has a constant '{name}'.", nameof(name))
            : HostConstants.Create(name, value);
        return new WinterHost(
            Mentioning(constant.Type, NaturalTypes.FlagsWithin(value.GetType())) with
            {
                Constants = contents.Constants.Add(constant),
            });
    }

    /// <summary>
    /// Declares a struct or an enum under its own name. The names of fields start in lower case. A <c>[Flags]</c> enum
    /// is another name for its integer type, with a constant such as <c>Access::Read</c> for each member.
    /// </summary>
    public WinterHost WithType<T>()
        where T : struct => NaturalTypes.InWinter(typeof(T)) is { } type && (type is NamedType || typeof(T).IsEnum)
        ? new WinterHost(Mentioning(type, NaturalTypes.FlagsWithin(typeof(T))))
        : throw new ArgumentException(
            $"{ClrNames.Of(typeof(T))} is no enum, and no plain struct whose fields all have Winter types.");

    /// <summary>
    /// Gives Winter source that declares all that this host supplies. Saved as <c>winter-host.win</c> in or above the
    /// folder of some scripts, it lets <c>winter check</c> and the language server understand them.
    /// </summary>
    public string Describe() => HostDescription.Of(this);

    internal static bool IsName(string word) => word is not ("" or "let" or "in" or "def" or "fn")
        && !char.IsDigit(word[0])
        && (NameText.LengthOfName(word) == word.Length || word.All(c => char.IsLetterOrDigit(c) || c == '_'));

    /// <summary>The type that serves as both of two contexts.</summary>
    internal static Type? CommonContext(Type? first, Type? second) =>
        first is null || second is null ? first ?? second
        : HostSignature.IsContext(first, second) ? first
        : HostSignature.IsContext(second, first) ? second
        : throw new ArgumentException(
            $"A call has one context, which cannot be both {ClrNames.Of(first)} and {ClrNames.Of(second)}.");

    internal IEnumerable<HostDefinition> Named(string name) =>
        contents.Functions.Select(function => function.Definition).Where(function => function.Name == name);

    private static HostDefinition Define(string name, (MethodInfo Method, object? Target) code, bool isPure, int cost)
    {
        RequireName(name);
        ArgumentOutOfRangeException.ThrowIfNegative(cost);
        return HostSignature.Of(code.Method) is { Result.IsByRef: false } signature && signature.Result != typeof(void)
            ? new HostDefinition(name, code.Method, code.Target, signature, isPure, cost)
            : throw new ArgumentException($"'{name}' must return a value, and may have no out parameter.");
    }

    private static void RequireName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!name.Split("::").All(IsName))
        {
            throw new ArgumentException($"'{name}' is not a Winter name.", nameof(name));
        }
    }

    private WinterHost With(HostDefinition definition)
    {
        if (NaturalTypes.InWinter(definition.Signature) is not { } type || definition.As(type) is not { } code)
        {
            return new WinterHost(contents with { Functions = contents.Functions.Add((definition, null)) });
        }

        var names = definition.Method.GetParameters()[definition.Signature.First..].Select(p => p.Name ?? "");
        LocalSymbol[] parameters = [.. names.Zip(type.Parameters, (name, each) => new LocalSymbol(name, each))];
        var symbol = new FunctionSymbol(definition.Name, parameters) { ReturnType = type.Result, Host = code };
        var overloads = contents.Functions.Select(other => other.Symbol).Where(other => other?.Name == symbol.Name);
        if (overloads.Any(other => other!.Type.Parameters.SequenceEqual(type.Parameters)))
        {
            throw new ArgumentException($"The host already has a function with the parameters of '{symbol}'.");
        }

        var functions = contents.Functions.Add((definition, symbol));
        return new WinterHost(
            Mentioning(type, NaturalTypes.FlagsWithin(definition.Signature)) with { Functions = functions });
    }

    private Contents Mentioning(TypeSymbol mentioned, IEnumerable<Type> flags)
    {
        var types = contents.Types;
        foreach (var type in Members.Within(mentioned).OfType<NamedType>())
        {
            types = types.GetValueOrDefault(type.Name, type) == type
                ? types.SetItem(type.Name, type)
                : throw new ArgumentException($"The host already has another type named '{type.Name}'.");
        }

        return contents with { Types = types, Flags = contents.Flags.AddRange(flags.Except(contents.Flags)) };
    }

    /// <summary>A function has no symbol if only an <c>extern def</c> can say what its Winter types are.</summary>
    private sealed record Contents(
        ImmutableList<(HostDefinition Definition, FunctionSymbol? Symbol)> Functions,
        ImmutableList<ConstantSymbol> Constants,
        ImmutableDictionary<string, NamedType> Types,
        ImmutableList<Type> Flags,
        Type? ContextType);
}
