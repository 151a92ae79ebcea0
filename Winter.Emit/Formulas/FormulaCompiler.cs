using Winter.Binding;
using Winter.Diagnostics;
using Winter.Hosting;
using Winter.Marshalling;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Formulas;

/// <summary>A formula that has been parsed, and the way from the host's types to a function that computes it.</summary>
internal sealed class FormulaCompiler
{
    /// <summary>The name of the whole value, in a formula over its members.</summary>
    private const string Subject = "it";

    private const string SourceName = "<formula>";

    /// <summary>Every name in the formula, whether it is read, called or follows a dot.</summary>
    private readonly HashSet<string> words;

    /// <exception cref="WinterCompileException">The options are in error, or parsing passed a limit.</exception>
    public FormulaCompiler(string text, WinterOptions? options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(text);
        Scope = new ProgramScope([new SourceText(SourceName, "")], options ?? WinterOptions.Default, cancellation);
        if (Scope.HasErrors)
        {
            throw new WinterCompileException(Scope.Diagnostics);
        }

        Source = new SourceText(SourceName, text) { IsFormula = true };
        Syntax = Scope.Compiling(
            () => SyntaxParser.ParseExpression(Source, SyntaxErrors, Scope.Compilation.Options.Syntax), cancellation);
        words =
        [
            .. Syntax.Descendants().Select(node => (node as NameExpression)?.Name ?? (node as MemberExpression)?.Member)
                .OfType<QualifiedName>()
                .Select(name => name.Text()),
        ];
    }

    public ProgramScope Scope { get; }

    public SourceText Source { get; }

    public ExpressionSyntax Syntax { get; }

    public DiagnosticBag SyntaxErrors { get; } = new();

    /// <summary>The names that a variable would give a meaning to.</summary>
    public string[] Names => field ??= [.. FreeNames.In(Syntax).Select(name => name.Name.Text()).Distinct()];

    /// <summary>A delegate whose parameters are the variables, after the host's context if it takes that.</summary>
    public Delegate ToDelegate(Type type, string[] names)
    {
        var signature = HostSignature.OfDelegate(type)
            ?? throw new ArgumentException($"{ClrNames.Of(type)} must be a delegate type with no out parameter.");
        signature = signature.Arguments.Length == names.Length + 1
            ? signature.WithContext(Scope.ContextType) ?? signature
            : signature;
        return signature.Arguments.Length == names.Length
            ? ToDelegate(type, signature, [.. names.Zip(signature.Arguments, Variable.Of)], isOverMembers: false)
            : throw new ArgumentException(
                $"There must be one name for each parameter of {ClrNames.Of(type)}.", nameof(names));
    }

    /// <summary>A delegate of one parameter, whose members are the variables.</summary>
    public Delegate OverMembers(Type type)
    {
        var signature = HostSignature.OfDelegate(type)!;
        return ToDelegate(type, signature, [SubjectOf(signature.Arguments[0])], isOverMembers: true);
    }

    public static Variable SubjectOf(Type type) => Variable.Of(Subject, type) is { Type: StructType } subject
        ? subject
        : throw new ArgumentException(
            $"{ClrNames.Of(type)} is no class or interface of the host's, and no plain struct of Winter types.");

    /// <summary>The formula as a function whose result can cross as a .NET type.</summary>
    /// <exception cref="WinterCompileException">It has errors.</exception>
    public (FunctionSymbol Function, Marshaller Result) Bind(
        Variable[] variables, Type result, bool isOverMembers = false)
    {
        // A literal follows a plain type. Any other may cross in more ways than one, as an array of any length does.
        var wanted = ObjectTypes.InWinter(result) is var natural && natural != PrimitiveType.Opaque ? natural : null;
        var function = BindAs(variables, wanted is PrimitiveType ? wanted : null, isOverMembers);
        if (ResultOf(function) is null && wanted is not null)
        {
            wanted = wanted is VArrayType list && function.ReturnType is ArrayType own ? own.Of(list.Element) : wanted;
            function = BindAs(variables, wanted, isOverMembers);
        }

        if (ResultOf(function) is { } marshaller)
        {
            return (function, marshaller);
        }

        var errors = new DiagnosticBag();
        errors.UnfitResult(Syntax.Span, function.ReturnType, ClrNames.Of(result));
        throw new WinterCompileException(errors.Items);

        Marshaller? ResultOf(FunctionSymbol bound) => result == typeof(object)
            ? new BoxingMarshaller(
                Marshallers.For(bound.ReturnType, NaturalTypes.InClr(bound.ReturnType), Direction.ToHost)!)
            : Marshallers.For(bound.ReturnType, result, Direction.ToHost);
    }

    /// <exception cref="WinterCompileException">It has errors.</exception>
    public FunctionSymbol BindAs(Variable[] variables, TypeSymbol? result, bool isOverMembers = false) =>
        Scope.Admit(ProgramScope.Require(TryBind(variables, result, isOverMembers, log: null)));

    public BindResult<FunctionSymbol> TryBind(
        Variable[] variables, TypeSymbol? result, bool isOverMembers, BindingLog? log)
    {
        var bound = new FormulaBinder(Scope.Compilation, InputsOf(variables, isOverMembers)).Bind(Syntax, result, log);
        if (bound.Value is not null && !SyntaxErrors.HasErrors)
        {
            return bound with { Diagnostics = [.. SyntaxErrors.Items, .. bound.Diagnostics] };
        }

        var unreadable = Unreadable(isOverMembers ? MembersOf(variables[0]) : variables, bound.Diagnostics);
        return new(null, [.. SyntaxErrors.Items, .. unreadable.HasErrors ? unreadable.Items : bound.Diagnostics]);
    }

    private static Variable[] MembersOf(Variable owner) =>
        [.. ObjectTypes.MembersOf(owner.ClrType!).Select(part => Variable.Of(part.Name!, part.Type))];

    private Delegate ToDelegate(Type type, HostSignature signature, Variable[] variables, bool isOverMembers)
    {
        if (Array.Find(variables, variable => variable.Type is null) is { } alien)
        {
            throw new ArgumentException(
                $"'{alien.Name}' has the type {ClrNames.Of(alien.ClrType!)}, which cannot be given to a formula.");
        }

        var (function, result) = Bind(variables, signature.Result, isOverMembers);
        var arguments = Marshallers.ForInputs(function.Type.Parameters, signature.Arguments)
            ?? throw new ArgumentException($"The parameters of {ClrNames.Of(type)} cannot all be given to a formula.");
        return DelegateFactory.Create(Scope, function, new CallMarshaller(signature, arguments, result), type);
    }

    /// <summary>
    /// A variable that can only be passed along is the likely cause of an error that speaks of it or of an opaque, and
    /// says more to the formula's author.
    /// </summary>
    private DiagnosticBag Unreadable(Variable[] variables, IReadOnlyList<Diagnostic> errors)
    {
        var found = new DiagnosticBag();
        bool blamesOpaque =
            errors.Any(error => error.Message.Contains($"{PrimitiveType.Opaque}", StringComparison.Ordinal));
        foreach (var use in FreeNames.In(Syntax).DistinctBy(name => name.Name.Text()))
        {
            if (Array.Find(variables, variable => variable.Name == use.Name.Text()) is { } read
                && (read.Type is null || (read.Type == PrimitiveType.Opaque && blamesOpaque)))
            {
                found.UnreadableVariable(use.Span, read.ClrType is { } type ? ClrNames.Of(type) : null);
            }
        }

        return found;
    }

    /// <summary>
    /// Declares the types that the formula can reach. A graph of classes may have no end, so only the members and the
    /// host's functions that it names are followed.
    /// </summary>
    private FormulaInputs InputsOf(Variable[] variables, bool isOverMembers)
    {
        LocalSymbol[] parameters =
            [.. variables.Where(each => each.Type is not null).Select(each => new LocalSymbol(each.Name, each.Type!))];
        List<FunctionSymbol> functions =
        [
            .. words.SelectMany(word => Scope.Options.Host?.Named(word) ?? [])
                .Select(OnObjects).OfType<FunctionSymbol>(),
        ];
        HashSet<NamedType> types = [];
        var roots = parameters.Select(parameter => parameter.Type).Concat(functions.Select(function => function.Type));
        var pending = new Queue<(TypeSymbol Type, int Depth)>(roots.Select(type => (type, 0)));
        while (pending.TryDequeue(out var next) && next.Depth <= Scope.Options.MaxNestingDepth)
        {
            CompileBudget.Poll(Syntax.Span);
            var getters =
                Members.Within(next.Type).OfType<NamedType>().Where(types.Add).SelectMany(ObjectTypes.GettersOf);
            foreach (var getter in getters)
            {
                functions.Add(getter);
                if (words.Contains(getter.Name))
                {
                    pending.Enqueue((getter.ReturnType, next.Depth + 1));
                }
            }
        }

        var structs = types.OfType<StructType>().Where(type => NaturalTypes.OriginOf(type) is not null)
            .ToLookup(type => ObjectTypes.ClassOf(type) is null);
        var declarations = new HostDeclarations
        {
            Functions = functions,
            Structs = [.. structs[true]],
            Enums = [.. types.OfType<EnumType>()],
            Flags = words.Any(word => word.Contains(':')) ? FlagsOf(variables, structs[false]) : [],
        };
        return new(parameters, declarations, [.. structs[false]])
        {
            Getters = isOverMembers ? ObjectTypes.GettersOf(parameters[0].Type) : null,
        };
    }

    /// <summary>The <c>[Flags]</c> enums among the variables and the members of objects.</summary>
    private static EnumType[] FlagsOf(Variable[] variables, IEnumerable<StructType> objects) =>
    [
        .. objects.SelectMany(type => ObjectTypes.MembersOf(ObjectTypes.ClassOf(type)!), (_, part) => part.Type)
            .Concat(variables.Select(variable => variable.ClrType).OfType<Type>())
            .SelectMany(NaturalTypes.FlagsWithin)
            .Distinct()
            .Select(NaturalTypes.OfEnum),
    ];

    /// <summary>A host's function that has classes in its signature, which a program sees as opaques.</summary>
    private static FunctionSymbol? OnObjects(HostDefinition definition)
    {
        if (NaturalTypes.InWinter(definition.Signature) is not { } natural)
        {
            return null;
        }

        var (arguments, result) = (definition.Signature.Arguments, definition.Signature.Result);
        var type = new FunctionType(
            [.. arguments.Select(each => ObjectTypes.InWinter(each)!)], ObjectTypes.InWinter(result)!);
        return type != natural && definition.As(type) is { } code
            ? new(definition.Name, [.. type.Parameters.Select(each => new LocalSymbol("", each))])
            {
                ReturnType = type.Result,
                Host = code,
            }
            : null;
    }
}
